#include "gpu/vulkan/shader.h"

#include <fmt/core.h>
#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <glslang/SPIRV/GlslangToSpv.h>

#include <mutex>
#include <optional>

#include "karst/error.h"

namespace karst::vulkan {
namespace {

std::optional<std::string_view> find_text(const ShaderSource& source, std::string_view path) {
    if (const auto file = source.files.find(path); file != source.files.end()) return file->second;
    for (const ShaderFile& file : shader_files()) {
        if (file.path == path) return file.text;
    }
    return std::nullopt;
}

class FileIncluder : public glslang::TShader::Includer {
public:
    explicit FileIncluder(const ShaderSource& source) : source_(source) {}

    IncludeResult* includeLocal(const char* name, const char* includer, std::size_t) override {
        const std::string_view from = includer;
        const std::string folder(from.substr(0, from.rfind('/') + 1));
        const std::string_view plain = std::string_view(name).starts_with("../") ? name + 3 : name;
        for (const std::string& path : {folder + name, std::string(plain)}) {
            if (const auto text = find_text(source_, path)) {
                return new IncludeResult(path, text->data(), text->size(), nullptr);
            }
        }
        return nullptr;
    }
    void releaseInclude(IncludeResult* result) override { delete result; }

private:
    const ShaderSource& source_;
};

EShLanguage language_of(VkShaderStageFlagBits stage) {
    if (stage == VK_SHADER_STAGE_VERTEX_BIT) return EShLangVertex;
    return stage == VK_SHADER_STAGE_FRAGMENT_BIT ? EShLangFragment : EShLangCompute;
}

}  // namespace

std::vector<std::uint32_t> compile_shader(VkShaderStageFlagBits stage, const ShaderSource& source) {
    // glslang keeps its built-in symbols for the whole process; they are slow to make again.
    static std::once_flag started;
    std::call_once(started, glslang::InitializeProcess);

    const std::string text = fmt::format(
        "#version 450\n#extension GL_GOOGLE_include_directive : require\n{}\n#include \"{}\"\n",
        source.defines, source.path);
    const char* pointer = text.c_str();
    const EShLanguage language = language_of(stage);
    glslang::TShader shader(language);
    shader.setStrings(&pointer, 1);
    shader.setEnvInput(glslang::EShSourceGlsl, language, glslang::EShClientVulkan, 100);
    shader.setEnvClient(glslang::EShClientVulkan, glslang::EShTargetVulkan_1_1);
    shader.setEnvTarget(glslang::EShTargetSpv, glslang::EShTargetSpv_1_3);

    const auto rules = static_cast<EShMessages>(EShMsgSpvRules | EShMsgVulkanRules);
    FileIncluder includer(source);
    if (!shader.parse(GetDefaultResources(), 450, false, rules, includer)) {
        throw Error(fmt::format("{} does not compile:\n{}", source.path, shader.getInfoLog()));
    }
    glslang::TProgram program;
    program.addShader(&shader);
    if (!program.link(rules)) {
        throw Error(fmt::format("{} does not link:\n{}", source.path, program.getInfoLog()));
    }
    std::vector<std::uint32_t> words;
    glslang::GlslangToSpv(*program.getIntermediate(language), words);
    return words;
}

}  // namespace karst::vulkan
