find_package(PNG REQUIRED)
quadrille_test_suite(raster quadrille_engine quadrille_storage quadrille_command_runner PNG::PNG)
