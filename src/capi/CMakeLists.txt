add_library(karst_c SHARED)
add_library(karst::c ALIAS karst_c)
karst_target_defaults(karst_c)
karst_ship(karst_c)
karst_optimise_less(karst_c 2)
karst_add_sources(karst_c ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst_c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(karst_c PRIVATE karst::io karst::store fmt::fmt
                      $<TARGET_NAME_IF_EXISTS:karst::voxel_tools>)

# The ABI only ever grows, so SOVERSION does not follow the release. Callers need no C++.
set_target_properties(karst_c PROPERTIES OUTPUT_NAME karst VERSION ${PROJECT_VERSION} SOVERSION 0
                      DEFINE_SYMBOL KARST_BUILDING_C_API INTERFACE_COMPILE_FEATURES "")

if(WIN32 OR CYGWIN)
    # karst.dll lies beside karst.exe, whose .lib, .pdb and .ilk would have the same names.
    set_target_properties(karst_c PROPERTIES PREFIX "" ARCHIVE_OUTPUT_NAME karst_c PDB_NAME karst_c)
    target_link_options(karst_c PRIVATE $<$<BOOL:${MSVC}>:LINKER:/INCREMENTAL:NO>)
endif()
