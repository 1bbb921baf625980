karst_add_tests(karst_noise_tests FOLDERS . LIBRARIES karst::core)
