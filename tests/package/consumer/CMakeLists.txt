# A user's project. tests/package/run copies it out of the checkout, with the README's program.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(url)
  include(FetchContent)
  FetchContent_Declare(barrierfw GIT_REPOSITORY ${url} GIT_TAG main)
  FetchContent_MakeAvailable(barrierfw)
  if(TARGET all_tests OR TARGET all_examples OR DEFINED Catch2_DIR OR DEFINED PKG_CONFIG_EXECUTABLE
     OR DEFINED MPI_CXX_COMPILER)
    message(FATAL_ERROR "An embedded barrierfw must ask for Eigen alone")
  endif()
else()
  find_package(barrierfw 0.1 REQUIRED)
  if(with_clp)
    find_package(barrierfw 0.1 REQUIRED COMPONENTS clp)
  endif()
  if(with_mpi)
    find_package(barrierfw 0.1 REQUIRED COMPONENTS mpi)
  endif()
endif()

add_executable(app app.cpp)
target_link_libraries(app PRIVATE barrierfw::barrierfw)
