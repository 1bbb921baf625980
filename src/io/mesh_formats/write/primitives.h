#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "io/mesh_formats/write/model.h"
#include "io/mesh_formats/write/palette.h"

namespace karst {

/// Where the positions of a file are measured from, and in what unit.
struct GltfFrame {
    Vec3 anchor;      ///< In the units of the meshes.
    double unit = 1;  ///< World units in one of those.
};

/// The triangles of one material, in arrays that glTF can use as they are. An array that the
/// model has no use for is empty.
struct GltfPrimitive {
    std::size_t material = 0;
    Vec3 color_factor;  ///< Times `colors`, gives each vertex's colour.

    std::vector<Vec3f> positions;  ///< Relative to the anchor.
    std::vector<Vec3f> normals;
    std::vector<std::array<std::uint16_t, 4>> colors;  ///< 65,535 stands for 1.
    std::vector<std::array<float, 2>> uvs;
    std::vector<std::array<std::uint8_t, 4>> material_indices;
    std::vector<std::array<std::uint8_t, 4>> material_weights;
    std::vector<float> types;
    std::vector<float> occlusion;
    std::vector<std::uint32_t> indices;
};

/// Sorts the model's triangles by their dominant material, in order of its index.
[[nodiscard]] std::vector<GltfPrimitive> make_primitives(const Model& model, const Palette& palette,
                                                         const GltfFrame& frame);

}  // namespace karst
