cmake_minimum_required(VERSION 3.22)
project(barrierfw
  VERSION 0.1.0
  DESCRIPTION "Generalized Frank-Wolfe for barrier problems, with a proven bound on every answer"
  LANGUAGES CXX)

option(BARRIERFW_BUILD_EXAMPLES "Build the example programs" ${PROJECT_IS_TOP_LEVEL})
option(BARRIERFW_BUILD_TESTS "Build the tests, and the example programs" ${PROJECT_IS_TOP_LEVEL})
option(BARRIERFW_BUILD_BENCHMARKS "Build the benchmarks, and the example programs" OFF)
option(BARRIERFW_WITH_CLP "Define barrierfw::clp, if COIN-OR Clp is found" ${PROJECT_IS_TOP_LEVEL})
option(BARRIERFW_WITH_MPI "Define barrierfw::mpi, if MPI is found" ${PROJECT_IS_TOP_LEVEL})
option(BARRIERFW_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})
option(BARRIERFW_INSTALL_PROGRAMS "Install the example programs too, as barrierfw-NAME" OFF)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)

add_library(barrierfw INTERFACE)
add_library(barrierfw::barrierfw ALIAS barrierfw)
target_compile_features(barrierfw INTERFACE cxx_std_20)
target_include_directories(barrierfw INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
barrierfw_require_eigen()
target_link_libraries(barrierfw INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen>)

if(BARRIERFW_WITH_CLP)
  include(cmake/barrierfwClp.cmake)
endif()
if(BARRIERFW_WITH_MPI)
  include(cmake/barrierfwMpi.cmake)
endif()

if(BARRIERFW_BUILD_EXAMPLES OR BARRIERFW_BUILD_TESTS OR BARRIERFW_BUILD_BENCHMARKS)
  include(cmake/development.cmake)
  barrierfw_require_program_libraries()
  add_subdirectory(examples)
endif()
if(BARRIERFW_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(BARRIERFW_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(BARRIERFW_INSTALL)
  include(cmake/install.cmake)
endif()
