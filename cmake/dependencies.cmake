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

macro(karst_find_core)
    karst_find_package(libhwy-dev hwy::hwy hwy)
    karst_find_package(libfmt-dev fmt::fmt fmt)
    karst_find_package(libc6-dev Threads::Threads Threads)
endmacro()

macro(karst_find_io)
    karst_find_package(libmeshoptimizer-dev meshoptimizer::meshoptimizer meshoptimizer)
    karst_find_package(libpng-dev PNG::PNG PNG)
    karst_find_package(libtinyexr-dev tinyexr::tinyexr tinyexr)
    karst_find_files(libstb-dev stb stb_image.h stb)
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
    karst_find_files(libstb-dev stb stb_image.h stb)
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
