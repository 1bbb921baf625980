#pragma once

#include <cstddef>
#include <string>

#include "karst/material.h"
#include "karst/mesh.h"

namespace karst {

/// How the materials of a registry look in a file.
class Palette {
public:
    explicit Palette(const MaterialRegistry& materials) : materials_(materials) {}

    [[nodiscard]] const Material& operator[](std::size_t index) const { return materials_[index]; }

    /// Indices from here on were never defined.
    [[nodiscard]] std::size_t size() const { return materials_.all().size(); }

    /// The registry's name, or `material_N`.
    [[nodiscard]] std::string name(std::size_t index) const;

    /// The base colour. An index above 0 that was never defined gets a hue of its own.
    [[nodiscard]] Vec3 color(std::size_t index) const;

    /// The linear colour of a vertex: its materials blended, then darkened by its occlusion.
    [[nodiscard]] Vec3 vertex_color(const Mesh& mesh, std::size_t vertex) const;

    /// The same for a triangle drawn with the textures of material `drawn`. A textured material's
    /// base colour is only a tint, so it takes no part in blending.
    [[nodiscard]] Vec3 vertex_tint(const Mesh& mesh, std::size_t vertex, std::size_t drawn) const;

private:
    const MaterialRegistry& materials_;
};

/// A triangle's block type, or the material with the most weight on it; the lowest on a tie.
[[nodiscard]] std::size_t dominant_material(const Mesh& mesh, std::size_t triangle);

[[nodiscard]] bool has_textures(const Material& material);

}  // namespace karst
