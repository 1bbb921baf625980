# The addon's library. scripts/godot puts it together with the files of addon/.

set(interface ${CMAKE_CURRENT_BINARY_DIR}/interface)
add_custom_command(OUTPUT ${interface}/gdextension_interface.h
                   COMMAND ${CMAKE_COMMAND} -DFOLDER=${interface} -P ${CMAKE_CURRENT_SOURCE_DIR}/dump_interface.cmake
                   COMMENT "Asking Godot for its C interface")
add_custom_target(karst_godot_interface DEPENDS ${interface}/gdextension_interface.h)

# Only this target needs Godot, so it is built only by name.
add_library(karst_godot MODULE EXCLUDE_FROM_ALL)
add_dependencies(karst_godot karst_godot_interface)
karst_target_defaults(karst_godot)
# The test preset, which makes warnings errors elsewhere, never builds this target.
if(DEFINED ENV{CI} AND NOT MSVC)
    set_target_properties(karst_godot PROPERTIES COMPILE_WARNING_AS_ERROR ON)
endif()
karst_optimise_less(karst_godot 2)
karst_add_sources(karst_godot src)
target_include_directories(karst_godot PRIVATE src)
target_include_directories(karst_godot SYSTEM PRIVATE ${interface})
target_link_libraries(karst_godot PRIVATE karst::io karst::store karst::voxel_tools fmt::fmt)
karst_ship(karst_godot)

# As addon/karst.gdextension names it.
if(APPLE)
    set(suffix .macos.dylib)
elseif(WIN32)
    set(suffix .windows.x86_64.dll)
else()
    set(suffix .linux.${CMAKE_SYSTEM_PROCESSOR}.so)
endif()
set_target_properties(karst_godot PROPERTIES PREFIX "" SUFFIX ${suffix}
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
