add_executable(karst_noise_bench noise_bench.cpp)
karst_target_defaults(karst_noise_bench)
target_include_directories(karst_noise_bench PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(karst_noise_bench PRIVATE karst::core fmt::fmt)
