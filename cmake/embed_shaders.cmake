# Writes OUTPUT, a C++ file that holds every file under FOLDER. Run it with cmake -P.
file(GLOB_RECURSE paths RELATIVE ${FOLDER} ${FOLDER}/*)
set(entries "")
foreach(path IN LISTS paths)
    file(READ ${FOLDER}/${path} text)
    # MSVC limits the length of a literal, but joins those that are adjacent.
    string(REPLACE "\n\n" "\n\n)glsl\" R\"glsl(" text "${text}")
    string(APPEND entries "    {\"${path}\", R\"glsl(${text})glsl\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"gpu/vulkan/shader.h\"

namespace karst::vulkan {

constexpr ShaderFile kShaderFiles[] = {
${entries}};

std::span<const ShaderFile> shader_files() { return kShaderFiles; }

}  // namespace karst::vulkan
")
