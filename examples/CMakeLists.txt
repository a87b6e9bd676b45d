add_subdirectory(support)

# instances/NAME.cpp compiles a job once, for the programs, the tests and the benchmarks alike.
function(barrierfw_instances name)
  add_library(instances_${name} STATIC instances/${name}.cpp)
  target_include_directories(instances_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(instances_${name} PUBLIC barrierfw::barrierfw ${ARGN})
endfunction()

add_custom_target(all_examples)

# An example to read. It is built and tested, but not installed.
function(barrierfw_example name)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE barrierfw::barrierfw ${ARGN})
  barrierfw_compile_quickly(${name})
  add_dependencies(all_examples ${name})
endfunction()

# A job's program, with the common flags.
function(barrierfw_program name)
  barrierfw_example(${name} barrierfw_program ${ARGN})
  if(BARRIERFW_INSTALL_PROGRAMS)
    install(PROGRAMS $<TARGET_FILE:${name}> TYPE BIN RENAME barrierfw-${name})
  endif()
endfunction()

if(BARRIERFW_INSTALL_PROGRAMS)
  install(DIRECTORY samples DESTINATION ${CMAKE_INSTALL_DATADIR}/barrierfw)
endif()

barrierfw_instances(designs)
barrierfw_program(design instances_designs)
barrierfw_program(ellipsoid instances_designs)

barrierfw_instances(proportions)
barrierfw_program(mixture instances_proportions)
barrierfw_program(portfolio instances_proportions)

barrierfw_instances(imaging)
barrierfw_program(pet instances_imaging)
barrierfw_program(deblur instances_imaging)

barrierfw_instances(phase)
barrierfw_program(phase_retrieval instances_phase)
barrierfw_program(tomography instances_phase)

if(TARGET barrierfw::clp)
  barrierfw_instances(center barrierfw::clp)
  barrierfw_program(analytic_center instances_center)
  barrierfw_instances(design_rules instances_designs barrierfw::clp)
  target_link_libraries(design PRIVATE instances_design_rules)
  target_compile_definitions(design PRIVATE BARRIERFW_WITH_CLP)
  barrierfw_instances(portfolio_rules instances_proportions barrierfw::clp)
  target_link_libraries(portfolio PRIVATE instances_portfolio_rules)
  target_compile_definitions(portfolio PRIVATE BARRIERFW_WITH_CLP)
  barrierfw_example(sector_limits barrierfw::clp)
endif()

if(TARGET barrierfw::mpi)
  barrierfw_example(across_ranks barrierfw::mpi instances_proportions)
endif()

barrierfw_example(bregman_proximal)
barrierfw_example(custom_parts)
