# Holds every later release to what 0.1.0 released. Nothing here is changed to make a test pass.
if(NOT TARGET karst_io OR NOT TARGET karst_store)
    return()
endif()

# No FOLDERS, since the other .cpp files here are programs.
karst_add_tests(karst_released_tests LIBRARIES karst::io karst::store)
target_sources(karst_released_tests PRIVATE stored_test.cpp)

add_executable(karst_first_release first_release.cpp)
karst_target_defaults(karst_first_release)
karst_optimise_less(karst_first_release 0)
target_include_directories(karst_first_release PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(karst_first_release PRIVATE karst::io karst::store)
add_test(NAME FirstRelease.CppProgram COMMAND karst_first_release)

if(NOT TARGET karst_c)
    return()
endif()
enable_language(C)

function(karst_add_first_release_c_test test target)
    add_executable(${target} first_release.c)
    target_link_libraries(${target} PRIVATE karst::c)
    set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                          COMPILE_WARNING_AS_ERROR ${KARST_WARNINGS_AS_ERRORS})
    if(NOT MSVC)
        target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic)
    endif()
    add_test(NAME FirstRelease.${test} COMMAND ${target} ${CMAKE_CURRENT_BINARY_DIR}/${target}.save)
endfunction()

karst_add_first_release_c_test(CProgramWithTheCurrentHeader karst_first_release_c)

# include/ has that release's karst.h, byte for byte, and is searched first: this one tests the ABI.
karst_add_first_release_c_test(CProgramWithTheReleasedHeader karst_first_release_abi)
target_include_directories(karst_first_release_abi BEFORE PRIVATE include)
