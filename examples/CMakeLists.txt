# The test of an example that is run as `PROGRAM WORLD MESH`.
function(karst_add_mesh_example_test name)
    add_test(NAME Example.${name}
             COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:example_${name}>
                     -DWORLD=${PROJECT_SOURCE_DIR}/examples/hills.json
                     -DMESH=${CMAKE_CURRENT_BINARY_DIR}/${name}.glb
                     -P ${PROJECT_SOURCE_DIR}/tests/support/run_mesh_example.cmake)
endfunction()

add_subdirectory(cpp)
add_subdirectory(bullet)
if(TARGET karst_c)
    add_subdirectory(c)
    add_subdirectory(python)
endif()
