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
    if(MSVC)
        target_compile_options(${target} PRIVATE /W4 /fp:precise /utf-8)
    else()
        # A fused multiply-add rounds differently, so contraction would break "same bits".
        # GCC flags designated initialisers that leave members at their defaults.
        target_compile_options(${target} PRIVATE -ffp-contract=off -fno-fast-math -fno-math-errno
                               -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
    endif()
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
