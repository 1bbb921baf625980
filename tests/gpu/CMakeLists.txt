karst_add_tests(karst_gpu_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst::gpu karst_test_support ONE_PROCESS)
target_sources(karst_gpu_tests PRIVATE ../noise/catalogue.cpp ../noise/sampling.cpp)
target_include_directories(karst_gpu_tests SYSTEM PRIVATE ${KARST_GLSLANG_INCLUDE_DIR})
