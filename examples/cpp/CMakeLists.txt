foreach(example graph_in_code user_generator trees game_loop)
    add_executable(example_${example} ${example}.cpp)
    karst_target_defaults(example_${example})
    target_link_libraries(example_${example} PRIVATE karst::io)
    add_test(NAME Example.${example} COMMAND example_${example}
             WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
