find_package(CLI11 REQUIRED)

# The files that include CLI11 compile as one, and run once; optimising them would double the time.
add_library(karst_options OBJECT)
karst_add_sources(karst_options options)
set_target_properties(karst_options PROPERTIES UNITY_BUILD ON)
target_compile_definitions(karst_options PRIVATE KARST_VERSION="${PROJECT_VERSION}")
target_link_libraries(karst_options PRIVATE CLI11::CLI11)

file(GLOB commands CONFIGURE_DEPENDS *.cpp)
add_executable(karst ${commands})
karst_take_utf8_arguments(karst)
set_target_properties(karst PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(karst PRIVATE karst_options)

foreach(target karst karst_options)
    karst_target_defaults(${target})
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${target} PRIVATE karst::io karst::store fmt::fmt $<TARGET_NAME_IF_EXISTS:karst::gpu>
                          $<TARGET_NAME_IF_EXISTS:karst::voxel_tools>)
endforeach()
karst_optimise_less(karst_options 0)
karst_optimise_less(karst 2)
karst_ship(karst)
