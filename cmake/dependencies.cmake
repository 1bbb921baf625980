# Finds what each library of Karst links. The build and the installed package share this file, so
# that the package holds no path of the machine that built it.
#
# Each karst_find_PART() appends the Debian names of what it lacks to the list `missing`.

macro(karst_find_package debian target)
    if(NOT TARGET ${target})
        find_package(${ARGN} QUIET)
    endif()
    if(NOT TARGET ${target})
        list(APPEND missing ${debian})
    endif()
endmacro()

# For those without a usable CMake package: makes karst_needs::NAME. The first library is required.
function(karst_find_files debian name header)
    if(TARGET karst_needs::${name})
        return()
    endif()
    set(hints HINTS ENV VULKAN_SDK PATH_SUFFIXES ${name} include lib)
    find_path(KARST_${name}_INCLUDE_DIR ${header} ${hints})
    set(required ${KARST_${name}_INCLUDE_DIR})
    set(libraries "")
    foreach(library IN LISTS ARGN)
        find_library(KARST_${library}_LIBRARY ${library} ${hints})
        if(library STREQUAL ARGV3 OR KARST_${library}_LIBRARY)
            list(APPEND libraries ${KARST_${library}_LIBRARY})
        endif()
    endforeach()
    if("${required};${libraries}" MATCHES "-NOTFOUND")
        set(missing ${missing} ${debian} PARENT_SCOPE)
        return()
    endif()
    add_library(karst_needs::${name} INTERFACE IMPORTED)
    target_include_directories(karst_needs::${name} INTERFACE ${required})
    target_link_libraries(karst_needs::${name} INTERFACE ${libraries})
endfunction()

# vcpkg has some libraries as headers alone. This compiles the given code as karst_needs::NAME.
function(karst_compile_headers debian name header code)
    karst_find_files(${debian} ${name} ${header})
    set(missing ${missing} PARENT_SCOPE)
    if(NOT TARGET karst_needs::${name})
        return()
    endif()
    if(NOT TARGET karst_${name}_code)
        set(source ${CMAKE_CURRENT_BINARY_DIR}/karst_${name}_code.cpp)
        file(CONFIGURE OUTPUT ${source} CONTENT "${code}")
        add_library(karst_${name}_code STATIC EXCLUDE_FROM_ALL ${source})
        target_include_directories(karst_${name}_code SYSTEM PRIVATE ${KARST_${name}_INCLUDE_DIR})
        target_compile_features(karst_${name}_code PRIVATE cxx_std_17)
        set_target_properties(karst_${name}_code PROPERTIES POSITION_INDEPENDENT_CODE ON)
    endif()
    target_link_libraries(karst_needs::${name} INTERFACE karst_${name}_code)
endfunction()

macro(karst_find_stb)
    find_library(KARST_stb_LIBRARY stb)
    if(KARST_stb_LIBRARY)
        karst_find_files(libstb-dev stb stb_image.h stb)
    else()
        karst_compile_headers(libstb-dev stb stb_image.h [[
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_image.h>
#include <stb_image_write.h>
]])
    endif()
endmacro()

macro(karst_find_tinyexr)
    if(NOT TARGET tinyexr::tinyexr)
        find_package(tinyexr QUIET)
    endif()
    # That is vcpkg's name for it.
    if(TARGET unofficial::tinyexr::tinyexr AND NOT TARGET tinyexr::tinyexr)
        add_library(tinyexr::tinyexr INTERFACE IMPORTED)
        target_link_libraries(tinyexr::tinyexr INTERFACE unofficial::tinyexr::tinyexr)
    endif()
    karst_find_package(libtinyexr-dev tinyexr::tinyexr tinyexr)
endmacro()

macro(karst_find_core)
    karst_find_package(libhwy-dev hwy::hwy hwy)
    karst_find_package(libfmt-dev fmt::fmt fmt)
    karst_find_package(libc6-dev Threads::Threads Threads)
endmacro()

macro(karst_find_io)
    karst_find_package(libmeshoptimizer-dev meshoptimizer::meshoptimizer meshoptimizer)
    karst_find_package(libpng-dev PNG::PNG PNG)
    karst_find_tinyexr()
    karst_find_stb()
endmacro()

macro(karst_find_store)
    karst_find_package(libsqlite3-dev SQLite::SQLite3 SQLite3 3.31)
    karst_find_files(libzstd-dev zstd zstd.h zstd)
endmacro()

macro(karst_find_voxel_tools)
    karst_find_store()
    karst_find_files(liblz4-dev lz4 lz4.h lz4)
endmacro()

macro(karst_find_gpu)
    karst_find_files(libvulkan-dev vulkan vulkan/vulkan_core.h)
    # In link order; later versions have merged several. On Debian glslang's own package stops
    # CMake unless the command-line tools are installed too.
    karst_find_files(glslang-dev glslang glslang/Public/ResourceLimits.h
                     SPIRV glslang MachineIndependent GenericCodeGen OGLCompiler OSDependent
                     glslang-default-resource-limits SPIRV-Tools-opt SPIRV-Tools)
    karst_find_stb()
endmacro()

# The shared library of the C API has all that it needs linked in.
macro(karst_find_c)
endmacro()

# Sets `lack` to a sentence about what karst::PART needs and cannot find, or to nothing.
function(karst_find_dependencies part lack)
    set(missing "")
    cmake_language(CALL karst_find_${part})
    list(JOIN missing " " packages)
    if(missing)
        set(${lack} "karst::${part} needs libraries that were not found. On Debian: apt-get install ${packages}"
            PARENT_SCOPE)
    else()
        set(${lack} "" PARENT_SCOPE)
    endif()
endfunction()
