find_package(Bullet REQUIRED)

add_executable(example_rolling_ball rolling_ball.cpp)
karst_target_defaults(example_rolling_ball)
karst_optimise_less(example_rolling_ball 0)
target_include_directories(example_rolling_ball SYSTEM PRIVATE ${BULLET_INCLUDE_DIRS})
target_link_libraries(example_rolling_ball PRIVATE karst::core ${BULLET_LIBRARIES})
add_test(NAME Example.rolling_ball COMMAND example_rolling_ball)
