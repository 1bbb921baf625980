add_library(karst_voxel_tools STATIC)
add_library(karst::voxel_tools ALIAS karst_voxel_tools)
karst_target_defaults(karst_voxel_tools)
karst_optimise_less(karst_voxel_tools 2)
karst_add_sources(karst_voxel_tools ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst_voxel_tools PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(karst_voxel_tools INTERFACE KARST_HAS_VOXEL_TOOLS)
target_link_libraries(karst_voxel_tools PUBLIC karst::core
                      PRIVATE karst::store fmt::fmt karst_needs::lz4 karst_needs::zstd)
