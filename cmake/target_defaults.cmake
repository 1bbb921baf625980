# Language level, warnings and floating-point rules for every target of the project.
function(karst_target_defaults target)
    target_compile_features(${target} PUBLIC cxx_std_20)
    set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                          COMPILE_WARNING_AS_ERROR ${KARST_WARNINGS_AS_ERRORS})
    if(MSVC)
        target_compile_options(${target} PRIVATE /W4 /fp:precise /utf-8)
    else()
        # A fused multiply-add rounds differently, so contraction would break "same bits".
        # GCC flags designated initialisers that leave members at their defaults.
        target_compile_options(${target} PRIVATE -ffp-contract=off -fno-fast-math -fno-math-errno
                               -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
    endif()
endfunction()

# Adds every .cpp file under the given folders.
function(karst_add_sources target)
    foreach(folder IN LISTS ARGN)
        file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
        target_sources(${target} PRIVATE ${sources})
    endforeach()
endfunction()
