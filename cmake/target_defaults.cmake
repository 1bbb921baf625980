# Language level, warnings and floating-point rules for every target of the project.
function(karst_target_defaults target)
    target_compile_features(${target} PUBLIC cxx_std_20)
    set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                          COMPILE_WARNING_AS_ERROR ${KARST_WARNINGS_AS_ERRORS})
    # From version 12.2, fmt/core.h has fmt::format only on request.
    target_compile_definitions(${target} PRIVATE FMT_DEPRECATED_HEAVY_CORE)
    if(WIN32)
        target_compile_definitions(${target} PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN _CRT_SECURE_NO_WARNINGS)
    endif()
    karst_keep_same_bits(${target})
    if(MSVC)
        target_compile_options(${target} PRIVATE /W4 /utf-8 /bigobj)
    else()
        # GCC flags designated initialisers that leave members at their defaults.
        target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
    endif()
    if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # GCC spills AVX registers to a stack that it aligns to only 16 bytes there (its bug 54412).
        target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move,-mbig-obj)
    endif()
endfunction()

# A fused multiply-add rounds differently, and fast maths reorders, so either would change the bits.
# These flags come after CMAKE_CXX_FLAGS, and so overrule those of a project that includes Karst.
function(karst_keep_same_bits target)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
        set(flags /fp:precise "/FI${CMAKE_CURRENT_FUNCTION_LIST_DIR}/msvc_no_contraction.h")
    elseif(MSVC)
        # This is clang-cl, whose /fp:precise would still contract within an expression.
        set(flags /clang:-fno-fast-math /clang:-ffp-contract=off)
    elseif(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
        # In GCC's order, Clang would warn that -ffast-math is overridden.
        set(flags -fno-fast-math -ffp-contract=off -fno-math-errno)
    else()
        set(flags -ffp-contract=off -fno-fast-math -fno-math-errno)
    endif()
    target_compile_options(${target} PRIVATE ${flags})
endfunction()

# Adds every .cpp file under the given folders. A unity build, as most presets
# use, joins the files of each folder, except those that include themselves for each SIMD target.
function(karst_add_sources target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    foreach(folder IN LISTS ARGN)
        file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
        target_sources(${target} PRIVATE ${sources})
        foreach(source IN LISTS sources)
            file(STRINGS ${source} includes_itself REGEX "foreach_target")
            cmake_path(GET source PARENT_PATH parent)
            cmake_path(GET parent FILENAME group)
            if(NOT includes_itself)
                set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
            endif()
        endforeach()
    endforeach()
endfunction()

# Makes Windows give a program its arguments as UTF-8, which it can since Windows 10 version 1903.
function(karst_take_utf8_arguments target)
    if(MSVC)
        target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/apps/utf8.manifest)
    elseif(MINGW)
        target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/apps/utf8.rc)
    endif()
endfunction()

function(karst_require_dependencies part)
    karst_find_dependencies(${part} lack)
    string(TOUPPER ${part} option)
    if(lack AND part STREQUAL "core")
        message(FATAL_ERROR "${lack}")
    elseif(lack)
        message(FATAL_ERROR "${lack}, or set KARST_BUILD_${option}=OFF")
    endif()
endfunction()

# Adds src/PART if its libraries are found. Only a build with tests insists on them.
function(karst_add_optional_part part)
    karst_find_dependencies(${part} lack)
    string(TOUPPER ${part} option)
    if(NOT lack)
        add_subdirectory(src/${part})
    elseif(KARST_BUILD_TESTS)
        message(FATAL_ERROR "${lack}, or set KARST_BUILD_${option}=OFF")
    else()
        message(WARNING "${lack}. It is left out")
    endif()
endfunction()

# For code that spends its time in other code, where the full -O3 would only slow the build.
function(karst_optimise_less target level)
    if(NOT MSVC AND NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
        target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O${level}>)
    endif()
endfunction()
