# A game that finds an installed Karst, and builds the examples that came with it.
cmake_minimum_required(VERSION 3.25)
project(game LANGUAGES C CXX)

find_package(karst 0.1 REQUIRED)

function(add_program name source)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

add_program(in_cpp ${karst_EXAMPLE_DIR}/cpp/mesh_world.cpp karst::io)
add_program(in_c ${karst_EXAMPLE_DIR}/c/dig_and_mesh.c karst::c)
add_program(sculpting ${karst_EXAMPLE_DIR}/cpp/sculpting.cpp karst::store)
add_program(old_save old_save.cpp karst::voxel_tools)
add_program(on_gpu on_gpu.cpp karst::gpu)

foreach(file ${karst_SHADER_DIR}/seams.glsl ${karst_WORLD_SCHEMA})
    if(NOT EXISTS ${file})
        message(FATAL_ERROR "${file} was not installed")
    endif()
endforeach()
