add_library(karst_store STATIC)
add_library(karst::store ALIAS karst_store)
karst_target_defaults(karst_store)
karst_optimise_less(karst_store 2)
karst_add_sources(karst_store ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst_store PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(karst_store PUBLIC karst::core
                      PRIVATE fmt::fmt SQLite::SQLite3 karst_needs::zstd)
