set(schema ${PROJECT_SOURCE_DIR}/schema/world.schema.json)
add_custom_target(world_schema COMMAND karst schema > ${schema})
add_test(NAME WorldSchema.IsUpToDate
         COMMAND sh -c "\"$0\" schema | diff \"$1\" -" $<TARGET_FILE:karst> ${schema})

function(karst_has_jsonschema result python)
    execute_process(COMMAND ${python} -c "import jsonschema" RESULT_VARIABLE failed ERROR_QUIET)
    if(failed)
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()

find_program(KARST_JSONSCHEMA_PYTHON python3 HINTS /usr/bin VALIDATOR karst_has_jsonschema)
if(KARST_JSONSCHEMA_PYTHON)
    add_test(NAME WorldSchema.AgreesWithTheReader
             COMMAND ${KARST_JSONSCHEMA_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/schema_test.py $<TARGET_FILE:karst>)
else()
    message(WARNING "Leaving out the test of the JSON Schema, which needs python3-jsonschema")
endif()
