enable_language(C)

add_executable(example_dig_and_mesh dig_and_mesh.c)
target_link_libraries(example_dig_and_mesh PRIVATE karst::c)
set_target_properties(example_dig_and_mesh PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                      COMPILE_WARNING_AS_ERROR ${KARST_WARNINGS_AS_ERRORS})
if(NOT MSVC)
    # -Wpadded keeps karst.h free of gaps, in which a later member would be read as garbage.
    target_compile_options(example_dig_and_mesh PRIVATE -Wall -Wextra -Wpedantic -Wstrict-prototypes -Wpadded)
endif()
karst_add_mesh_example_test(dig_and_mesh)
