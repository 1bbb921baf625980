find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

add_library(karst_core STATIC)
add_library(karst::core ALIAS karst_core)
karst_target_defaults(karst_core)
karst_add_sources(karst_core base simd noise graph eval edits field voxels mesh detail terrain bricks sculpt glsl)
target_include_directories(karst_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(karst_core PRIVATE hwy::hwy fmt::fmt Threads::Threads)

# The graph compiler runs once for a world; optimising it fully would only slow the build.
if(NOT MSVC AND NOT CMAKE_UNITY_BUILD)
    file(GLOB graph_sources graph/*.cpp)
    set_source_files_properties(${graph_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endif()

# The field's GLSL helpers, as a list of string literals.
file(GLOB field_shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/field/*.glsl)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${field_shaders})
set(field_literals "")
foreach(shader IN LISTS field_shaders)
    file(READ ${shader} text)
    string(APPEND field_literals "R\"glsl(${text})glsl\",\n")
endforeach()
file(CONFIGURE OUTPUT generated/field_shaders.inc CONTENT "@field_literals@" @ONLY)
set_source_files_properties(glsl/linker.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)
