# The editor waits on the library and the GPU, never on itself; optimising would only slow the build.
function(karst_studio_part target)
    karst_target_defaults(${target})
    karst_add_sources(${target} ${ARGN})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
    karst_optimise_less(${target} g)
endfunction()

# All that needs no window. It sees only the public headers.
add_library(karst_studio_model STATIC)
karst_studio_part(karst_studio_model model)
target_include_directories(karst_studio_model PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(karst_studio_model PUBLIC karst::io karst::store fmt::fmt)

find_package(glfw3 QUIET)
find_library(KARST_VULKAN_LOADER NAMES vulkan vulkan-1)
find_path(KARST_IMGUI_INCLUDE_DIR imgui.h PATH_SUFFIXES imgui)
find_library(KARST_IMGUI_LIBRARY imgui)
if(NOT (TARGET karst_gpu AND glfw3_FOUND AND KARST_VULKAN_LOADER AND KARST_IMGUI_LIBRARY))
    if(KARST_BUILD_TESTS)
        message(FATAL_ERROR "The editor's tests need karst::gpu, libglfw3-dev and libimgui-dev, or KARST_BUILD_STUDIO=OFF")
    endif()
    message(STATUS "Leaving out the editor, which needs karst::gpu, libglfw3-dev and libimgui-dev")
    return()
endif()

# The editor looks for the examples beside itself, and then where they are installed.
file(RELATIVE_PATH data_from_programs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
if(PROJECT_IS_TOP_LEVEL)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/examples ${PROJECT_BINARY_DIR}/karst-examples SYMBOLIC RESULT unused)
endif()

add_executable(karst-studio main.cpp)
karst_take_utf8_arguments(karst-studio)
karst_studio_part(karst-studio platform ui)
target_include_directories(karst-studio SYSTEM PRIVATE ${KARST_IMGUI_INCLUDE_DIR})
target_compile_definitions(karst-studio PRIVATE GLFW_INCLUDE_VULKAN
                           KARST_INSTALLED_EXAMPLES="${data_from_programs}/karst/examples")
target_link_libraries(karst-studio PRIVATE karst_studio_model karst::gpu ${KARST_IMGUI_LIBRARY}
                      karst_needs::stb glfw ${KARST_VULKAN_LOADER})
