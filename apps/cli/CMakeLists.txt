find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

add_executable(karst)
karst_target_defaults(karst)
karst_add_sources(karst ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(karst PRIVATE KARST_VERSION="${PROJECT_VERSION}")
target_link_libraries(karst PRIVATE karst::io karst::store CLI11::CLI11 fmt::fmt
                                    $<TARGET_NAME_IF_EXISTS:karst::gpu>)

# It runs once, and optimising CLI11 would double the time that it takes to compile.
set_source_files_properties(arguments.cpp PROPERTIES
                            COMPILE_OPTIONS $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)
