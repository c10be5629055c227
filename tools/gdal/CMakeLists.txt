# The module through which `quadrille load` reads Shapefiles, GeoPackages and the like.
option(QUADRILLE_WITH_GDAL "Build the GDAL module if GDAL is installed" ON)
if(QUADRILLE_WITH_GDAL)
  pkg_check_modules(quadrille_gdal IMPORTED_TARGET GLOBAL gdal>=3.4)
endif()

# The command looks for it beside itself, as in the build tree, and then where it is installed.
target_compile_definitions(quadrille_tools PRIVATE
  QUADRILLE_MODULE_DIRECTORY="${bin_to_lib}/quadrille")

if(NOT QUADRILLE_WITH_GDAL OR NOT quadrille_gdal_FOUND)
  message(STATUS "Without GDAL, quadrille load reads delimited text and GeoJSON only")
  return()
endif()

get_target_property(command_directory quadrille_command RUNTIME_OUTPUT_DIRECTORY)
if(NOT command_directory)
  cmake_path(GET CMAKE_CURRENT_BINARY_DIR PARENT_PATH command_directory)
endif()

add_library(quadrille_gdal MODULE module.cpp)
quadrille_compile_options(quadrille_gdal)
target_include_directories(quadrille_gdal PRIVATE
  ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(quadrille_gdal PRIVATE PkgConfig::quadrille_gdal fmt::fmt)
set_target_properties(quadrille_gdal PROPERTIES
  PREFIX "" OUTPUT_NAME quadrille-gdal CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY ${command_directory})
add_dependencies(quadrille_command quadrille_gdal)
if(QUADRILLE_INSTALL)
  install(TARGETS quadrille_gdal DESTINATION ${CMAKE_INSTALL_LIBDIR}/quadrille COMPONENT gdal)
endif()
