find_package(fmt REQUIRED)
find_package(SQLite3 3.31 REQUIRED)
find_path(KARST_ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(KARST_ZSTD_LIBRARY zstd REQUIRED)

add_library(karst_store STATIC)
add_library(karst::store ALIAS karst_store)
karst_target_defaults(karst_store)
karst_add_sources(karst_store ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst_store PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(karst_store SYSTEM PRIVATE ${KARST_ZSTD_INCLUDE_DIR})
target_link_libraries(karst_store PUBLIC karst::core
                      PRIVATE fmt::fmt SQLite::SQLite3 ${KARST_ZSTD_LIBRARY})
