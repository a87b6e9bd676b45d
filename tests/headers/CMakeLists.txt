# The target `headers` compiles each header alone, and links them all with the umbrella header.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/include
  ${PROJECT_SOURCE_DIR}/include/*.hpp)
if(NOT TARGET barrierfw::clp)
  list(FILTER headers EXCLUDE REGEX "clp|polytope|rules|solvent|linear_program|analytic|chart|inequalities")
endif()
if(NOT TARGET barrierfw::mpi)
  list(REMOVE_ITEM headers barrierfw/mpi.hpp)
endif()

file(CONFIGURE OUTPUT main.cpp CONTENT "#include <barrierfw/barrierfw.hpp>\nint main() {}\n")
add_executable(headers EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/main.cpp)
foreach(header IN LISTS headers)
  string(MAKE_C_IDENTIFIER ${header} unit)
  file(CONFIGURE OUTPUT ${unit}.cpp CONTENT "#include <${header}>\n")
  target_sources(headers PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${unit}.cpp)
endforeach()

target_link_libraries(headers PRIVATE barrierfw::barrierfw
  $<TARGET_NAME_IF_EXISTS:barrierfw::clp> $<TARGET_NAME_IF_EXISTS:barrierfw::mpi>)
target_precompile_headers(headers PRIVATE <Eigen/Core> <chrono> <memory> <random> <ranges>)
target_compile_options(headers PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
set_target_properties(headers PROPERTIES CXX_COMPILER_LAUNCHER "")
