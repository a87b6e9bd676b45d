# Compiler settings that the other tests do not have. Without optimisation nothing is inlined, so
# the linker really mixes the functions of a unit with OpenMP and of one without.
if(NOT OpenMP_CXX_FOUND OR BARRIERFW_SANITIZE OR NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  return()
endif()
add_executable(other_build with_threads.cpp other_build.cpp)
target_link_libraries(other_build PRIVATE barrierfw::barrierfw)
target_compile_definitions(other_build PRIVATE EIGEN_DEFAULT_TO_ROW_MAJOR)
target_compile_options(other_build PRIVATE -O0)
set_source_files_properties(other_build.cpp PROPERTIES COMPILE_OPTIONS -fno-openmp)
add_dependencies(all_tests other_build)
add_test(NAME "builds: units with and without OpenMP, and matrices by rows" COMMAND other_build)
