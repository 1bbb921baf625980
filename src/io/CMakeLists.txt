find_package(fmt REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(tinyexr REQUIRED)
find_path(KARST_STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)
find_library(KARST_STB_LIBRARY stb REQUIRED)

add_library(karst_io STATIC)
add_library(karst::io ALIAS karst_io)
karst_target_defaults(karst_io)
karst_add_sources(karst_io ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst_io PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(karst_io SYSTEM PRIVATE ${KARST_STB_INCLUDE_DIR})
target_link_libraries(karst_io PUBLIC karst::core
                      PRIVATE fmt::fmt nlohmann_json::nlohmann_json PNG::PNG tinyexr::tinyexr
                              ${KARST_STB_LIBRARY} meshoptimizer::meshoptimizer)
