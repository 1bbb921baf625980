karst_add_tests(karst_studio_tests FOLDERS ${CMAKE_CURRENT_SOURCE_DIR}
                LIBRARIES karst_studio_model karst_test_support)
set_target_properties(karst_studio_tests PROPERTIES UNITY_BUILD ON)

add_test(NAME Studio.EndToEnd
         COMMAND xvfb-run --auto-servernum "--server-args=-noreset -screen 0 1280x800x24"
                 ${CMAKE_CURRENT_SOURCE_DIR}/end_to_end.sh $<TARGET_FILE:karst>)
