if(NOT TARGET barrierfw::clp)
  message(STATUS "The benchmarks need COIN-OR Clp, which was not found")
  return()
endif()

add_executable(runner runner/main.cpp runner/tabular.cpp runner/imaging.cpp runner/histories.cpp
  runner/phase_and_center.cpp runner/composed.cpp)
set_target_properties(runner PROPERTIES UNITY_BUILD ON)
target_include_directories(runner PRIVATE .)
target_link_libraries(runner PRIVATE barrierfw_files instances_designs instances_proportions
  instances_imaging instances_phase instances_center instances_portfolio_rules)

find_path(CGAL_HEADERS CGAL/Approximate_min_ellipsoid_d.h)
if(CGAL_HEADERS)
  add_executable(cgal_ellipsoid peers/cgal_ellipsoid.cpp)
  target_include_directories(cgal_ellipsoid PRIVATE .)
  target_include_directories(cgal_ellipsoid SYSTEM PRIVATE ${CGAL_HEADERS})
  target_compile_options(cgal_ellipsoid PRIVATE $<$<CONFIG:Release>:-O3> -frounding-math)
  target_link_libraries(cgal_ellipsoid PRIVATE barrierfw_files gmp mpfr)
endif()
