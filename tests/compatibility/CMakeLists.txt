quadrille_test_suite(compatibility quadrille quadrille_command_runner)
# Each file would spend longer on GoogleTest's headers than on its tests.
set_target_properties(compatibility_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
