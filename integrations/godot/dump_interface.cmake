# Writes gdextension_interface.h into FOLDER. Godot's editor holds that header.
set(godot $ENV{GODOT})
if(NOT godot)
    find_program(found NAMES godot godot4)
    set(godot ${found})
endif()
if(NOT godot)
    message(FATAL_ERROR "The addon needs Godot 4.6 or later: put it on the PATH, or name it in the variable GODOT")
endif()
file(MAKE_DIRECTORY ${FOLDER})
execute_process(COMMAND ${godot} --headless --quiet --dump-gdextension-interface
                WORKING_DIRECTORY ${FOLDER} COMMAND_ERROR_IS_FATAL ANY)
