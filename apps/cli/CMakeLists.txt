find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

add_executable(karst)
karst_target_defaults(karst)
karst_add_sources(karst ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst PRIVATE ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(karst PRIVATE KARST_VERSION="${PROJECT_VERSION}")
target_link_libraries(karst PRIVATE karst::io karst::store CLI11::CLI11 fmt::fmt
                                    $<TARGET_NAME_IF_EXISTS:karst::gpu>)

# The files that include CLI11 compile as one, and run once; optimising them would double the time.
file(GLOB others *.cpp)
if(NOT CMAKE_UNITY_BUILD)
    set_target_properties(karst PROPERTIES UNITY_BUILD ON)
    set_source_files_properties(${others} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
if(NOT MSVC AND NOT CMAKE_UNITY_BUILD)
    target_compile_options(karst PRIVATE -O0)
    set_source_files_properties(${others} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
endif()
