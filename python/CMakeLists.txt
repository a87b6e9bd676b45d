# The extension modules of the Python package. pip configures this folder, as pyproject.toml says.
cmake_minimum_required(VERSION 3.22)
project(barrierfw_python LANGUAGES CXX)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|amd64|AMD64" AND NOT MSVC)
  set(all_variants generic avx2)
else()
  set(all_variants generic)
endif()
set(BARRIERFW_VARIANTS "${all_variants}" CACHE STRING "The builds to make: generic, avx2 or both")
set(BARRIERFW_UNOPTIMIZED "" CACHE STRING
  "The builds to make at -O0, and 'bindings' for those of every build. That is only good for tests")
set(BARRIERFW_WITHOUT_CLP "" CACHE STRING "The builds to make without Clp, even if it is found")
option(BARRIERFW_WITH_CLP "Build the parts that need COIN-OR Clp, if it is found" ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# The system's Eigen, or else the one that pip has fetched as a build requirement.
find_package(Eigen3 CONFIG QUIET)
if(NOT Eigen3_FOUND)
  execute_process(OUTPUT_VARIABLE prefixes OUTPUT_STRIP_TRAILING_WHITESPACE
    COMMAND ${Python_EXECUTABLE} -c "import sys; print(*(p + '/cmeel.prefix' for p in sys.path), sep=';')")
  find_package(Eigen3 CONFIG QUIET PATHS ${prefixes} NO_DEFAULT_PATH)
endif()
add_subdirectory(.. library)
if(NOT TARGET barrierfw::clp)
  message(STATUS "Building without COIN-OR Clp: no analytic center, rules or Polytope")
endif()

set(CMAKE_POSITION_INDEPENDENT_CODE ON)
nanobind_add_module(_processor src/processor.cpp NB_SUPPRESS_WARNINGS)
install(TARGETS _processor LIBRARY DESTINATION barrierfw)

include(../cmake/development.cmake)
foreach(variant IN LISTS BARRIERFW_VARIANTS)
  if(NOT variant IN_LIST all_variants)
    message(FATAL_ERROR "BARRIERFW_VARIANTS has ${variant}, but this machine allows: ${all_variants}")
  endif()
  add_subdirectory(src ${variant})
endforeach()
