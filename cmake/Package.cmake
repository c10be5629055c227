# Debian packages. GDAL brings over a hundred libraries, so its module has a package of its own.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Quadrille authors" CACHE STRING "The maintainer of the packages")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_MAIN_PACKAGE_NAME quadrille)
set(CPACK_DEBIAN_MAIN_DESCRIPTION
  "This package has the C++ library, its headers and the quadrille command.")
# What the pkg-config file and the CMake package ask for.
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS
  "libhwy-dev, liblmdb-dev, libxxhash-dev, libzstd-dev, pkgconf")
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS quadrille-gdal)
if(BUILD_SHARED_LIBS)
  # CPack can write these too, but then takes the GDAL module for a library.
  set(control ${PROJECT_BINARY_DIR}/debian)
  get_target_property(soversion quadrille SOVERSION)
  file(WRITE ${control}/shlibs "libquadrille ${soversion} quadrille-abi-${soversion}\n")
  set(CPACK_DEBIAN_MAIN_PACKAGE_PROVIDES quadrille-abi-${soversion})
  file(WRITE ${control}/triggers "activate-noawait ldconfig\n")
  set(CPACK_DEBIAN_MAIN_PACKAGE_CONTROL_EXTRA ${control}/shlibs ${control}/triggers)
endif()

set(CPACK_DEBIAN_GDAL_PACKAGE_NAME quadrille-gdal)
set(CPACK_DEBIAN_GDAL_DESCRIPTION
  "This package lets quadrille load read Shapefiles, GeoPackages and the like.")
set(CPACK_DEBIAN_GDAL_PACKAGE_DEPENDS "quadrille (= ${PROJECT_VERSION})")

include(CPack)
foreach(component IN ITEMS library development command)
  cpack_add_component(${component} GROUP main)
endforeach()
