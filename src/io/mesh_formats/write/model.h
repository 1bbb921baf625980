#pragma once

#include <cstddef>
#include <span>

#include "karst/geometry.h"
#include "karst/mesh.h"

namespace karst {

/// The meshes of one file, with what a writer must know before its first byte.
struct Model {
    /// Throws `Error` if a mesh's arrays do not fit together or hold a value that is not finite.
    explicit Model(std::span<const Mesh> blocks);

    /// Whether 32-bit floats, measured from `anchor`, are precise enough for every vertex.
    [[nodiscard]] bool fits_floats(const Vec3& anchor) const;

    /// The largest rounding error of a coordinate so stored, in cells of its own mesh.
    [[nodiscard]] double float_error(const Vec3& anchor) const;

    /// Where to measure floats from: the world's origin if that is precise enough, otherwise a
    /// point amid the finest meshes, itself exact as a float.
    [[nodiscard]] Vec3 best_anchor() const;

    [[nodiscard]] bool has_materials() const { return has_blends || has_types; }

    std::span<const Mesh> meshes;
    std::size_t vertices = 0;
    std::size_t triangles = 0;
    bool has_blends = false;
    bool has_types = false;
    bool has_occlusion = false;
};

[[nodiscard]] inline Vec3f to_floats(const Vec3& v) {
    return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
}

/// The unit normal of a triangle's plane; zero if it has no area.
[[nodiscard]] Vec3 face_normal(const Mesh& mesh, std::size_t triangle);

}  // namespace karst
