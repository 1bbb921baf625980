#pragma once

#include <array>
#include <string_view>
#include <utility>

namespace karst {

/// Other names that Voxel Tools has for types of node, each with the type's own name.
inline constexpr auto kNodeAliases = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"Normalize3D", "Normalize"}, {"Image2D", "Image"}});

}  // namespace karst
