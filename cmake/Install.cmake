# Installs the library and what finds it. No installed file names the prefix, so the tree can move.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/quadrille)

install(TARGETS quadrille EXPORT quadrille
  LIBRARY COMPONENT library NAMELINK_COMPONENT development
  ARCHIVE COMPONENT development
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/quadrille TYPE INCLUDE COMPONENT development)
install(FILES LICENSE RENAME copyright
  DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/quadrille COMPONENT library)

# Whoever links a static library must link its dependencies too.
list(JOIN quadrille_dependencies " " modules)
if(BUILD_SHARED_LIBS)
  set(public_modules "")
  set(private_modules ${modules})
else()
  set(public_modules ${modules})
  set(private_modules "")
endif()

install(EXPORT quadrille NAMESPACE quadrille:: FILE quadrille-targets.cmake
  DESTINATION ${package_directory} COMPONENT development)
configure_file(cmake/quadrille-config.cmake.in quadrille-config.cmake @ONLY)
write_basic_package_version_file(quadrille-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/quadrille-config.cmake ${PROJECT_BINARY_DIR}/quadrille-config-version.cmake
  DESTINATION ${package_directory} COMPONENT development)

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/quadrille.pc.in quadrille.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/quadrille.pc
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT development)
