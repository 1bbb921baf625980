# Linking for the libraries and programs that are handed to users; see docs/shipping.md.

# A shared library then exports only its karst_* functions. With the option KARST_SHIP, the target
# also carries the C++ runtime within it, and needs only what the operating system has.
function(karst_ship target)
    get_target_property(type ${target} TYPE)
    if(NOT type STREQUAL "EXECUTABLE")
        karst_limit_exports(${target})
    endif()
    if(NOT KARST_SHIP OR MSVC OR APPLE)
        return()
    endif()
    if(MINGW)
        # -static takes in the library of POSIX threads too.
        target_link_options(${target} PRIVATE -static LINKER:--gc-sections,--no-insert-timestamp)
    else()
        target_link_options(${target} PRIVATE -static-libstdc++ -static-libgcc
                            LINKER:--gc-sections,--as-needed,--no-undefined,-z,relro,-z,now)
        set_target_properties(${target} PROPERTIES SKIP_BUILD_RPATH ON)
    endif()
endfunction()

# Visibility alone would still export the static libraries and the standard templates, which could
# then be mixed with the host's own copies. A DLL exports only what is marked.
function(karst_limit_exports target)
    set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
    if(APPLE)
        target_link_options(${target} PRIVATE "LINKER:-exported_symbol,_karst_*")
    elseif(NOT WIN32 AND NOT CYGWIN)
        set(exports ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map)
        target_link_options(${target} PRIVATE "LINKER:--version-script=${exports}")
        set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${exports})
    endif()
endfunction()
