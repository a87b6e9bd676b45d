# The installed package. It is relocatable, and needs no build first.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/barrierfw)
install(DIRECTORY include/barrierfw TYPE INCLUDE)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

install(TARGETS barrierfw EXPORT barrierfw)
install(EXPORT barrierfw
  NAMESPACE barrierfw:: FILE barrierfwTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(barrierfwConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/barrierfwConfig.cmake cmake/barrierfwClp.cmake cmake/barrierfwMpi.cmake
  ${PROJECT_BINARY_DIR}/barrierfwConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH headers_from_pkgconfig
  ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/barrierfw.pc.in barrierfw.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/barrierfw.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_CONTACT "The barrierfw project")
  set(CPACK_PACKAGE_VENDOR "The barrierfw project")
  set(CPACK_PACKAGE_DESCRIPTION "A header-only C++20 library on Eigen.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4)")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "coinor-libclp-dev, libopenmpi-dev")
  if(BARRIERFW_INSTALL_PROGRAMS)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  else()
    set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE all)
    set(CPACK_PACKAGE_FILE_NAME barrierfw-${PROJECT_VERSION})
  endif()
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES /\\\\.git/ ${PROJECT_SOURCE_DIR}/build)
  include(CPack)
endif()
