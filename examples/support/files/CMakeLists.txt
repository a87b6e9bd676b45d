# Reading and writing for the example programs. docs/files.md describes the formats.
find_package(Iconv REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(TIFF 4.5 REQUIRED) # the first with error handlers for each file

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(barrierfw_files STATIC ${sources})
target_include_directories(barrierfw_files PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/../..)
target_link_libraries(barrierfw_files
  PUBLIC barrierfw::barrierfw PNG::PNG TIFF::TIFF # the tests make their images with these
  PRIVATE FastFloat::fast_float Iconv::Iconv ZLIB::ZLIB)

# The sources are small and share their headers, so one unit compiles several times faster.
set_target_properties(barrierfw_files PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
