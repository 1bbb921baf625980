find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

# Python cannot load a library that needs a sanitizer's run time.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
    add_test(NAME Example.survey
             COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/survey.py --library $<TARGET_FILE:karst_c>
                     ${PROJECT_SOURCE_DIR}/examples/hills.json ${CMAKE_CURRENT_BINARY_DIR}/survey.glb)
endif()
