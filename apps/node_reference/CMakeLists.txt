add_executable(karst_node_reference main.cpp)
karst_target_defaults(karst_node_reference)
karst_optimise_less(karst_node_reference 0)
target_link_libraries(karst_node_reference PRIVATE karst::core fmt::fmt)

set(reference ${PROJECT_SOURCE_DIR}/docs/nodes.md)
add_custom_target(node_reference COMMAND karst_node_reference > ${reference})
add_test(NAME NodeReference.IsUpToDate
         COMMAND sh -c "\"$0\" | diff \"$1\" -" $<TARGET_FILE:karst_node_reference> ${reference})
