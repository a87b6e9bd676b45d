# One build of the solvers and their bindings: the module _${variant}.
if(variant STREQUAL "avx2")
  barrierfw_compile_for(x86-64-v3)
endif()
if(variant IN_LIST BARRIERFW_UNOPTIMIZED)
  add_compile_options(-O0)
endif()
get_filename_component(examples ../../examples ABSOLUTE)

# Each unit spends long on the headers, so the sources are joined into two. Both are optimised like
# the solvers, because the linker may keep their copy of a function that the solvers also have.
set(module _${variant})
set(jobs module.cpp jobs/center.cpp jobs/designs.cpp jobs/images.cpp jobs/intensities.cpp
  jobs/proportions.cpp)
set(parts parts/barriers.cpp parts/operators.cpp parts/oracles.cpp parts/problems.cpp)
nanobind_add_module(${module} NOMINSIZE NB_SUPPRESS_WARNINGS ${jobs} ${parts})
set_source_files_properties(${jobs} PROPERTIES UNITY_GROUP jobs)
set_source_files_properties(${parts} PROPERTIES UNITY_GROUP parts)
set_target_properties(${module} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
if("bindings" IN_LIST BARRIERFW_UNOPTIMIZED)
  target_compile_options(${module} PRIVATE -O0)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # The linker keeps the first copy that it meets, so here the solvers go before the bindings.
    target_link_options(${module} PRIVATE
      LINKER:--whole-archive,$<TARGET_FILE:${variant}_jobs>,--no-whole-archive)
  endif()
endif()
target_include_directories(${module} PRIVATE .)
target_compile_definitions(${module} PRIVATE
  BARRIERFW_MODULE=${module} BARRIERFW_VERSION="${SKBUILD_PROJECT_VERSION}")
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # The builds have the same symbols, and must not find each other's.
  target_link_options(${module} PRIVATE LINKER:--exclude-libs,ALL)
endif()
install(TARGETS ${module} LIBRARY DESTINATION barrierfw)

# The solvers get the flags of examples/CMakeLists.txt, so that ccache can serve both builds.
file(GLOB plain CONFIGURE_DEPENDS ${examples}/instances/*.cpp)
set(with_clp ${plain})
list(FILTER plain EXCLUDE REGEX "(center|_rules)\\.cpp$")
list(REMOVE_ITEM with_clp ${plain})

add_library(${variant}_jobs STATIC ${plain})
target_include_directories(${variant}_jobs PUBLIC ${examples})
target_link_libraries(${variant}_jobs PUBLIC barrierfw::barrierfw)
target_link_libraries(${module} PRIVATE ${variant}_jobs)

if(TARGET barrierfw::clp AND NOT variant IN_LIST BARRIERFW_WITHOUT_CLP)
  add_library(${variant}_clp_jobs STATIC ${with_clp})
  target_link_libraries(${variant}_clp_jobs PUBLIC ${variant}_jobs barrierfw::clp)
  target_link_libraries(${module} PRIVATE ${variant}_clp_jobs)
  target_compile_definitions(${module} PRIVATE BARRIERFW_WITH_CLP)
endif()
