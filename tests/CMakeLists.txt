barrierfw_require_catch()
find_package(Threads REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)

add_library(test_support STATIC support/main.cpp support/harness.cpp)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ../examples)
target_link_libraries(test_support
  PUBLIC barrierfw::barrierfw Catch2::Catch2 nlohmann_json::nlohmann_json)
target_compile_definitions(test_support
  PUBLIC $<$<VERSION_GREATER_EQUAL:${Catch2_VERSION},3>:BARRIERFW_CATCH_3>
         $<$<BOOL:${BARRIERFW_SANITIZE}>:BARRIERFW_SANITIZE>
  PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}" PROGRAM_FOLDER="${PROJECT_BINARY_DIR}/examples")

barrierfw_compile_quickly(test_support)

add_custom_target(all_tests)
add_dependencies(all_tests all_examples)

# One executable from the FILES that match some patterns. They are compiled as one unit, so that
# they share their template instantiations; names at file scope must differ among them.
# PROPERTY_TESTS says that some are tagged [property]; those get that CTest label.
function(barrierfw_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg PROPERTY_TESTS "" "FILES;LINK")
  file(GLOB sources CONFIGURE_DEPENDS ${arg_FILES})
  add_executable(${name}_tests ${sources})
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${name}_tests PRIVATE test_support ${arg_LINK})
  add_dependencies(all_tests ${name}_tests)
  barrierfw_compile_quickly(${name}_tests)
  # Sanitizers slow the solvers many times over, so they leave out the tests tagged [large].
  if(BARRIERFW_SANITIZE)
    set(small "~[large]")
  endif()
  set(properties SKIP_REGULAR_EXPRESSION SKIPPED ENVIRONMENT OMP_WAIT_POLICY=passive)
  catch_discover_tests(${name}_tests TEST_SPEC "~[property]${small}" TEST_PREFIX "${name}: "
    PROPERTIES ${properties})
  if(arg_PROPERTY_TESTS)
    catch_discover_tests(${name}_tests TEST_SPEC "[property]${small}" TEST_PREFIX "${name}: "
      PROPERTIES ${properties} LABELS property TIMEOUT 86400)
  endif()
endfunction()

barrierfw_tests(files FILES files/*.cpp LINK barrierfw_files PNG::PNG TIFF::TIFF ZLIB::ZLIB)
barrierfw_tests(method PROPERTY_TESTS FILES barriers/*.cpp operators/*.cpp oracles/*.cpp steps/*.cpp
  structure/*.cpp testing/*.cpp solvers/*.cpp correctors/*.cpp)
barrierfw_tests(problems PROPERTY_TESTS FILES problems/*.cpp
  LINK instances_designs instances_proportions Threads::Threads)
barrierfw_tests(imaging PROPERTY_TESTS FILES imaging/*.cpp LINK instances_imaging)
barrierfw_tests(phase PROPERTY_TESTS FILES phase/*.cpp LINK instances_phase Threads::Threads)
barrierfw_tests(programs FILES programs/*.cpp LINK barrierfw_files)
barrierfw_tests(manual FILES manual/*.cpp
  LINK instances_designs instances_proportions instances_imaging instances_phase)

barrierfw_tests(mpi PROPERTY_TESTS FILES mpi/*.cpp
  LINK instances_designs instances_proportions instances_imaging instances_phase barrierfw_files
       Threads::Threads)
if(TARGET barrierfw::mpi)
  target_compile_definitions(mpi_tests PRIVATE BARRIERFW_WITH_MPI)
endif()

set(clp OFF)
if(TARGET barrierfw::clp)
  set(clp ON)
  barrierfw_tests(center PROPERTY_TESTS FILES center/*.cpp
    LINK instances_center instances_design_rules instances_portfolio_rules Threads::Threads)
  target_link_libraries(manual_tests PRIVATE instances_center instances_design_rules instances_portfolio_rules)
  target_compile_definitions(manual_tests PRIVATE BARRIERFW_WITH_CLP)
  target_link_libraries(mpi_tests PRIVATE instances_portfolio_rules)
  target_compile_definitions(mpi_tests PRIVATE BARRIERFW_WITH_CLP)
endif()

file(GLOB pages CONFIGURE_DEPENDS ../README.md ../docs/*.md)
add_custom_command(OUTPUT snippets.cpp DEPENDS manual/snippets.cmake ${pages}
  COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Doutput=snippets.cpp -Dclp=${clp}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/manual/snippets.cmake)
target_sources(manual_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/snippets.cpp)

add_subdirectory(builds)
add_subdirectory(headers)
