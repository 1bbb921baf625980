add_executable(karst_bricks_bench main.cpp)
karst_target_defaults(karst_bricks_bench)
target_link_libraries(karst_bricks_bench PRIVATE karst::io fmt::fmt)
