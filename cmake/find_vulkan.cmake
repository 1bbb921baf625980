# Sets KARST_VULKAN_FOUND, with KARST_VULKAN_INCLUDE_DIR, KARST_GLSLANG_INCLUDE_DIR and
# KARST_GLSLANG_LIBRARIES. glslang's own package is not used: on Debian it stops CMake unless the
# command-line tools are installed too.
set(sdk HINTS ENV VULKAN_SDK PATH_SUFFIXES include lib)
find_path(KARST_VULKAN_INCLUDE_DIR vulkan/vulkan_core.h ${sdk})
find_path(KARST_GLSLANG_INCLUDE_DIR glslang/Public/ResourceLimits.h ${sdk})

# In link order. Later versions have merged several of these.
set(KARST_GLSLANG_LIBRARIES "")
foreach(name SPIRV glslang MachineIndependent GenericCodeGen OGLCompiler OSDependent
             glslang-default-resource-limits SPIRV-Tools-opt SPIRV-Tools)
    find_library(KARST_${name}_LIBRARY ${name} ${sdk})
    if(KARST_${name}_LIBRARY)
        list(APPEND KARST_GLSLANG_LIBRARIES ${KARST_${name}_LIBRARY})
    endif()
endforeach()

if(KARST_VULKAN_INCLUDE_DIR AND KARST_GLSLANG_INCLUDE_DIR AND KARST_glslang_LIBRARY)
    set(KARST_VULKAN_FOUND ON)
endif()
