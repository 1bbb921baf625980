# `cpack` in the build folder makes a .deb on Linux, and an archive elsewhere.
set(CPACK_PACKAGE_VENDOR "The Karst authors")
set(CPACK_PACKAGE_CONTACT "${CPACK_PACKAGE_VENDOR}")
set(CPACK_PACKAGE_DESCRIPTION
    "Karst generates terrain from a node graph, meshes it with level of detail,
streams it, lets players sculpt it and saves their edits. This package holds
the command, the editor, the C and C++ libraries, shaders and examples.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_GENERATOR ZIP)

if(LINUX)
    set(CPACK_GENERATOR DEB)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    # A driver for drawing, and what a C++ program links beside the static libraries.
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "mesa-vulkan-drivers | vulkan-icd, fonts-dejavu-core, \
libhwy-dev, libfmt-dev, libmeshoptimizer-dev, libpng-dev, libstb-dev, libtinyexr-dev, \
libsqlite3-dev, libzstd-dev, liblz4-dev")
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libvulkan-dev, glslang-dev, openmpi-bin, xvfb")
endif()
include(CPack)
