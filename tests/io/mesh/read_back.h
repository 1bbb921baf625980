#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "karst/geometry.h"

namespace karst {

struct Corner {
    Vec3 position;  ///< In world coordinates.
    Vec3 normal;
    Vec3 color;  ///< .glb: linear, times the material's factor. .ply: 0 to 255.
    Vec2 uv;
    std::array<int, 4> material_indices{};
    std::array<int, 4> material_weights{};
    int type = 0;
    int occlusion = 0;
};

struct Triangle {
    std::array<Corner, 3> corners;
    std::string material;
    std::string node;  ///< .glb only.
};

/// The triangles of a mesh file, with whatever its format holds. Shares no code with the writers.
/// Throws if the file is malformed.
[[nodiscard]] std::vector<Triangle> read_back(const std::filesystem::path& file);

/// The ends of the edges that are not matched by an edge in the other direction.
[[nodiscard]] std::vector<Vec3> open_edge_ends(const std::vector<Triangle>& triangles);

/// Positive for a closed surface that faces outwards.
[[nodiscard]] double enclosed_volume(const std::vector<Triangle>& triangles);

}  // namespace karst
