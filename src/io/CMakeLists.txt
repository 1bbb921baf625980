find_package(nlohmann_json REQUIRED)

add_library(karst_io STATIC)
add_library(karst::io ALIAS karst_io)
karst_target_defaults(karst_io)
karst_optimise_less(karst_io 2)
karst_add_sources(karst_io ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(karst_io PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(karst_io PUBLIC karst::core
                      PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> PNG::PNG
                              tinyexr::tinyexr karst_needs::stb meshoptimizer::meshoptimizer)
