find_package(ZLIB REQUIRED)
quadrille_test_suite(load
  quadrille_tools quadrille_command_runner ZLIB::ZLIB PkgConfig::quadrille_libzstd)
