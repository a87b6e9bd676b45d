# Reading and writing for the example programs. docs/files.md describes the formats.
find_package(Iconv REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF 4.5 REQUIRED) # the first with error handlers for each file
find_package(ZLIB REQUIRED)
find_package(pugixml REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(CFITSIO REQUIRED IMPORTED_TARGET GLOBAL cfitsio)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(NOT TARGET barrierfw::clp)
  list(FILTER sources EXCLUDE REGEX "/mps\\.cpp$")
endif()
add_library(barrierfw_files STATIC ${sources})
target_include_directories(barrierfw_files PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/../..)
target_link_libraries(barrierfw_files
  PUBLIC barrierfw::barrierfw PNG::PNG TIFF::TIFF # the tests make their images with these
  PRIVATE FastFloat::fast_float Iconv::Iconv ZLIB::ZLIB pugixml::pugixml PkgConfig::CFITSIO)
if(TARGET barrierfw::clp)
  target_link_libraries(barrierfw_files PRIVATE barrierfw::clp)
  target_compile_definitions(barrierfw_files PUBLIC BARRIERFW_READS_MPS)
endif()

# The sources are small and share their headers, so joined they compile several times faster. Images
# and polytopes are units apart, so that a program that reads none does not load their libraries.
set_target_properties(barrierfw_files PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP tables)
file(GLOB image_sources image*.cpp formats/fits.cpp formats/png.cpp formats/tiff*.cpp)
set_source_files_properties(${image_sources} PROPERTIES UNITY_GROUP images)
set_source_files_properties(polytope.cpp formats/mps.cpp PROPERTIES UNITY_GROUP polytopes)
