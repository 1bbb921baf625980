find_package(nlohmann_json REQUIRED)

# These start the real program through a POSIX shell.
if(UNIX)
    karst_add_tests(karst_cli_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                    LIBRARIES karst::io karst::store karst_test_support
                              nlohmann_json::nlohmann_json TinyGLTF::TinyGLTF
                              $<TARGET_NAME_IF_EXISTS:karst::gpu> $<TARGET_NAME_IF_EXISTS:karst::voxel_tools>)
    target_sources(karst_cli_tests PRIVATE ../io/mesh/read_back.cpp)
    target_compile_definitions(karst_cli_tests PRIVATE KARST_FOLDER="$<TARGET_FILE_DIR:karst>")
    add_dependencies(karst_cli_tests karst)
endif()
