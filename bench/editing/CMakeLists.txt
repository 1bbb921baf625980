add_executable(karst_editing_bench main.cpp)
karst_target_defaults(karst_editing_bench)
target_link_libraries(karst_editing_bench PRIVATE karst::io karst::store fmt::fmt)
