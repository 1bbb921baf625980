find_package(nlohmann_json REQUIRED)

karst_add_tests(karst_voxel_tools_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst::voxel_tools karst::io karst::store karst_test_support
                          nlohmann_json::nlohmann_json SQLite::SQLite3 karst_needs::lz4
                          karst_needs::zstd)
