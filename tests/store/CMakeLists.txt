karst_add_tests(karst_store_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst::store karst_test_support SQLite::SQLite3)
