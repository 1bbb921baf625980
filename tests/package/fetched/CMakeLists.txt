# A game that fetches Karst from the repository KARST_URL, and builds only its core.
cmake_minimum_required(VERSION 3.25)
project(game LANGUAGES CXX)

include(FetchContent)
set(KARST_BUILD_IO OFF)
set(KARST_BUILD_STORE OFF)
FetchContent_Declare(karst GIT_REPOSITORY ${KARST_URL} GIT_TAG main)
FetchContent_MakeAvailable(karst)

add_executable(game core_only.cpp)
target_link_libraries(game PRIVATE karst::core)
