# Compiles one file with Karst's flags and without, for scripts/test-portability to compare.
cmake_minimum_required(VERSION 3.25)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(same_bits LANGUAGES CXX)
set(KARST_WARNINGS_AS_ERRORS ON)
include(../../cmake/target_defaults.cmake)

add_library(guarded OBJECT arithmetic.cpp)
karst_target_defaults(guarded)
add_library(unguarded OBJECT arithmetic.cpp)
