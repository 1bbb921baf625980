karst_add_tests(karst_gpu_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst::gpu karst_test_support karst_needs::glslang ONE_PROCESS)
target_sources(karst_gpu_tests PRIVATE ../noise/catalogue.cpp ../noise/sampling.cpp)
