add_executable(karst_streaming_bench main.cpp)
karst_target_defaults(karst_streaming_bench)
target_link_libraries(karst_streaming_bench PRIVATE karst::io fmt::fmt)
