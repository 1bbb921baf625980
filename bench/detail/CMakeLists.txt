add_executable(karst_detail_bench main.cpp)
karst_target_defaults(karst_detail_bench)
target_link_libraries(karst_detail_bench PRIVATE karst::io fmt::fmt)
