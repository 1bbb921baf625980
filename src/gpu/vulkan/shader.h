#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "gpu/vulkan/api.h"

namespace karst::vulkan {

struct ShaderFile {
    std::string_view path;  ///< Below shaders/.
    std::string_view text;
};

/// Everything under shaders/, embedded when the library is built.
[[nodiscard]] std::span<const ShaderFile> shader_files();

/// GLSL 450 without its `#version` line. `#include "path"` is relative to the including file, or
/// else to shaders/.
struct ShaderSource {
    std::string path;     ///< The file with `main`, among `files` or below shaders/.
    std::string defines;  ///< Lines that go before it.
    std::map<std::string, std::string, std::less<>> files;  ///< Generated text, by path.
};

/// Returns SPIR-V. Throws `Error` with the compiler's log. Thread-safe.
[[nodiscard]] std::vector<std::uint32_t> compile_shader(VkShaderStageFlagBits stage,
                                                        const ShaderSource& source);

}  // namespace karst::vulkan
