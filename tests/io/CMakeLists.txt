find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(tinyexr REQUIRED)
find_package(TinyGLTF REQUIRED)

karst_add_tests(karst_io_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst::io karst_test_support nlohmann_json::nlohmann_json PNG::PNG tinyexr::tinyexr
                          TinyGLTF::TinyGLTF ${KARST_STB_LIBRARY})
target_include_directories(karst_io_tests SYSTEM PRIVATE ${KARST_STB_INCLUDE_DIR})
