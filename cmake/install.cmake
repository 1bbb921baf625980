# What `cmake --install` puts under a prefix. The result can be moved.
include(CMakePackageConfigHelpers)

set(data ${CMAKE_INSTALL_DATADIR}/karst)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/karst)

set(parts "")
foreach(part core io store voxel_tools gpu c)
    if(TARGET karst_${part})
        list(APPEND parts ${part})
        set_target_properties(karst_${part} PROPERTIES EXPORT_NAME ${part})
        install(TARGETS karst_${part} EXPORT karst-${part}-targets
                INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
        install(EXPORT karst-${part}-targets NAMESPACE karst:: DESTINATION ${package})
    endif()
endforeach()
foreach(program karst karst-studio)
    if(TARGET ${program})
        install(TARGETS ${program})
    endif()
endforeach()

install(DIRECTORY include/karst TYPE INCLUDE)
install(DIRECTORY shaders examples DESTINATION ${data}
        PATTERN CMakeLists.txt EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES schema/world.schema.json DESTINATION ${data})
install(FILES README.md LICENSE NOTICE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

list(JOIN parts ", " part_names)
configure_package_config_file(cmake/karst-config.cmake.in karst-config.cmake
                              INSTALL_DESTINATION ${package} PATH_VARS data
                              NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
# A program that was written against one release works with every later one.
write_basic_package_version_file(karst-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/karst-config.cmake
              ${PROJECT_BINARY_DIR}/karst-config-version.cmake DESTINATION ${package})

function(karst_install_pc part name description requires libraries)
    if(NOT TARGET karst_${part})
        return()
    endif()
    set(prefix ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH prefix_from_pc ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${prefix})
    string(REGEX REPLACE "/$" "" prefix_from_pc ${prefix_from_pc})
    file(RELATIVE_PATH relative_lib ${prefix} ${CMAKE_INSTALL_FULL_LIBDIR})
    file(RELATIVE_PATH relative_include ${prefix} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
    file(RELATIVE_PATH relative_data ${prefix} ${CMAKE_INSTALL_FULL_DATADIR}/karst)
    configure_file(cmake/karst.pc.in ${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

if(TARGET karst_gpu)
    get_target_property(glslang karst_needs::glslang INTERFACE_LINK_LIBRARIES)
    list(TRANSFORM glslang REPLACE "^.*/(lib)?([^./]+)[^/]*$" "-l\\2")
    list(JOIN glslang " " glslang)
    list(TRANSFORM CMAKE_DL_LIBS PREPEND -l OUTPUT_VARIABLE dl)
endif()
karst_install_pc(c karst "${PROJECT_DESCRIPTION}: the C API" "" -lkarst)
karst_install_pc(core karst-core "${PROJECT_DESCRIPTION}" "libhwy fmt" "-lkarst_core -pthread")
karst_install_pc(io karst-io "Karst's world, image and mesh files" "karst-core libpng"
                 "-lkarst_io -lmeshoptimizer -ltinyexr -lstb")
karst_install_pc(store karst-store "Karst's save files" "karst-core sqlite3 libzstd" -lkarst_store)
karst_install_pc(voxel_tools karst-voxel-tools "Karst's importer of Voxel Tools' saves"
                 "karst-store liblz4" -lkarst_voxel_tools)
karst_install_pc(gpu karst-gpu "Karst's Vulkan renderer" karst-core "-lkarst_gpu ${glslang} -lstb ${dl}")
