add_subdirectory(files)

# Only this small library sees MPI, so that finding it later rebuilds next to nothing.
add_library(barrierfw_launch STATIC launch.cpp)
target_include_directories(barrierfw_launch PRIVATE ..)
target_link_libraries(barrierfw_launch PRIVATE barrierfw::barrierfw)
if(TARGET barrierfw::mpi)
  target_link_libraries(barrierfw_launch PRIVATE barrierfw::mpi)
  target_compile_definitions(barrierfw_launch PRIVATE BARRIERFW_WITH_MPI)
endif()

add_library(barrierfw_program STATIC answer.cpp chart.cpp flags.cpp market.cpp monitor.cpp
  program.cpp rules.cpp)
target_link_libraries(barrierfw_program
  PUBLIC barrierfw_files
  PRIVATE barrierfw_launch CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(barrierfw_program PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

file(RELATIVE_PATH installed_samples
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/barrierfw/samples)
target_compile_definitions(barrierfw_program PRIVATE
  SOURCE_SAMPLES="${PROJECT_SOURCE_DIR}/examples/samples"
  INSTALLED_SAMPLES="${installed_samples}")
barrierfw_compile_quickly(barrierfw_program)

