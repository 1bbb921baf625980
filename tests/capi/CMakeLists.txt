karst_add_tests(karst_capi_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst::c karst::io karst_test_support
                          $<TARGET_NAME_IF_EXISTS:karst::voxel_tools>)
target_compile_definitions(karst_capi_tests PRIVATE KARST_RELEASE="${PROJECT_VERSION}")

if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    add_test(NAME CApi.ExportsWhatTheHeaderDeclaresAndNothingElse
             COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DLIBRARY=$<TARGET_FILE:karst_c>
                     -DHEADER=${PROJECT_SOURCE_DIR}/include/karst/karst.h
                     -P ${CMAKE_CURRENT_SOURCE_DIR}/check_exports.cmake)
endif()
