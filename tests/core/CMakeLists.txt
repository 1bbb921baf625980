add_library(karst_test_support STATIC)
karst_add_sources(karst_test_support ${PROJECT_SOURCE_DIR}/tests/support)
karst_target_defaults(karst_test_support)
target_include_directories(karst_test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(karst_test_support PUBLIC karst::core GTest::gtest fmt::fmt)
karst_optimise_less(karst_test_support 1)

karst_add_tests(karst_core_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR} LIBRARIES karst_test_support)

# A program of its own, since it replaces operator new; that would also blind the sanitizers.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
    karst_add_tests(karst_allocation_tests FOLDERS ${PROJECT_SOURCE_DIR}/tests/allocation
                    LIBRARIES karst_test_support)
endif()
