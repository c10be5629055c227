if(TARGET quadrille_gdal)
  quadrille_test_suite(gdal quadrille_command_runner PkgConfig::quadrille_gdal)
endif()
