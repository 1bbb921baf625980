#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace karst {

/// The definitions of `roots` and of all that they use, each before its users. They come from `own`
/// and shaders/field, where each paragraph defines one name. Other names are left to the caller.
[[nodiscard]] std::string link_glsl(std::string_view own, const std::vector<std::string>& roots);

}  // namespace karst
