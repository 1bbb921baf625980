#include "io/mesh_formats/write/palette.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace karst {
namespace {

/// Steps of the golden ratio spread a run of indices over the colour wheel. Those that come near
/// each other, 5, 8 or 13 apart, differ in shade.
Vec3 automatic_color(std::size_t index) {
    constexpr std::array<Range, 3> kShades{{{0.02, 0.3}, {0.08, 0.55}, {0.25, 0.7}}};
    const Range shade = kShades[index % kShades.size()];
    const double hue = static_cast<double>(index) * 0.6180339887498949 + 0.68;
    Vec3 color;
    for (int channel = 0; channel < 3; ++channel) {
        const double turn = hue - channel / 3.0;
        const double strength = std::clamp(2 - 6 * std::abs(turn - std::round(turn)), 0.0, 1.0);
        color[channel] = shade.low + (shade.high - shade.low) * strength;
    }
    return color;
}

double light_at(const Mesh& mesh, std::size_t vertex) {
    constexpr std::array kLight{1.0, 0.68, 0.48, 0.32};
    return mesh.occlusion.empty() ? 1 : kLight[std::min<std::size_t>(mesh.occlusion[vertex], 3)];
}

/// The weighted mean colour of the materials that `counts`; none if they have no weight.
template <class Predicate>
std::optional<Vec3> mean_color(const Palette& palette, const MaterialBlend& blend,
                               Predicate counts) {
    int total = 0;
    std::array<int, 4> weights{};
    for (std::size_t slot = 0; slot < 4; ++slot) {
        if (blend.weights[slot] != 0 && counts(blend.indices[slot])) {
            weights[slot] = blend.weights[slot];
        }
        total += weights[slot];
    }
    if (total == 0) return std::nullopt;
    Vec3 mean;
    for (std::size_t slot = 0; slot < 4; ++slot) {
        if (weights[slot] == 0) continue;
        mean = mean + palette.color(blend.indices[slot]) * (1.0 * weights[slot] / total);
    }
    return mean;
}

}  // namespace

std::string Palette::name(std::size_t index) const {
    const std::string& given = materials_[index].name;
    return given.empty() ? "material_" + std::to_string(index) : given;
}

Vec3 Palette::color(std::size_t index) const {
    static const Material undefined;
    const Material& material = materials_[index];
    return index > 0 && material == undefined ? automatic_color(index) : material.base_color;
}

Vec3 Palette::vertex_color(const Mesh& mesh, std::size_t vertex) const {
    std::optional<Vec3> blended;
    if (!mesh.materials.empty()) {
        blended = mean_color(*this, mesh.materials[vertex], [](std::size_t) { return true; });
    }
    const std::size_t type = mesh.types.empty() ? 0 : mesh.types[vertex];
    return (blended ? *blended : color(type)) * light_at(mesh, vertex);
}

Vec3 Palette::vertex_tint(const Mesh& mesh, std::size_t vertex, std::size_t drawn) const {
    const auto is_plain = [&](std::size_t index) {
        return materials_[index].base_color_texture.empty();
    };
    std::optional<Vec3> blended;
    if (!mesh.materials.empty() && is_plain(drawn)) {
        blended = mean_color(*this, mesh.materials[vertex], is_plain);
    }
    return (blended ? *blended : color(drawn)) * light_at(mesh, vertex);
}

std::size_t dominant_material(const Mesh& mesh, std::size_t triangle) {
    const std::uint32_t* corners = &mesh.indices[3 * triangle];
    if (!mesh.types.empty()) return mesh.types[corners[0]];
    if (mesh.materials.empty()) return 0;
    std::size_t best = 0;
    int most = 0;
    for (std::size_t slot = 0; slot < 4; ++slot) {
        const std::size_t index = mesh.materials[corners[0]].indices[slot];
        int weight = 0;
        for (int corner = 0; corner < 3; ++corner) {
            weight += mesh.materials[corners[corner]].weights[slot];
        }
        if (weight > most || (weight == most && index < best)) {
            best = index;
            most = weight;
        }
    }
    return best;
}

bool has_textures(const Material& material) {
    return !material.base_color_texture.empty() || !material.normal_texture.empty() ||
           !material.occlusion_texture.empty();
}

}  // namespace karst
