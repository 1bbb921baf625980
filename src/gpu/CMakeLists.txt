add_library(karst_gpu STATIC)
add_library(karst::gpu ALIAS karst_gpu)
karst_target_defaults(karst_gpu)
karst_optimise_less(karst_gpu 2)
karst_add_sources(karst_gpu ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst_gpu PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(karst_gpu PRIVATE VK_NO_PROTOTYPES INTERFACE KARST_HAS_GPU)
target_link_libraries(karst_gpu PUBLIC karst::core karst_needs::vulkan
                      PRIVATE fmt::fmt karst_needs::glslang karst_needs::stb ${CMAKE_DL_LIBS})

file(GLOB_RECURSE shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/shader_files.cpp)
set(embed ${PROJECT_SOURCE_DIR}/cmake/embed_shaders.cmake)
set(embed_command ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/shaders -DOUTPUT=${embedded} -P ${embed})
add_custom_command(OUTPUT ${embedded} COMMAND ${embed_command} DEPENDS ${shaders} ${embed}
                   COMMENT "Embedding shaders" VERBATIM)
target_sources(karst_gpu PRIVATE ${embedded})
# The linter reads the sources without building.
if(NOT EXISTS ${embedded})
    execute_process(COMMAND ${embed_command} COMMAND_ERROR_IS_FATAL ANY)
endif()
