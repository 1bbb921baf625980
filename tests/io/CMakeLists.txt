find_package(nlohmann_json REQUIRED)

karst_add_tests(karst_io_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst::io karst_test_support nlohmann_json::nlohmann_json PNG::PNG tinyexr::tinyexr
                          TinyGLTF::TinyGLTF karst_needs::stb)
