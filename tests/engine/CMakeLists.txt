quadrille_test_suite(engine quadrille quadrille_oracle PkgConfig::highway)
