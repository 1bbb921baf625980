karst_add_tests(karst_gpu_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst::gpu karst_test_support ONE_PROCESS)
