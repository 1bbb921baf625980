#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "karst/geometry.h"

namespace karst {

/// A physically based surface. Colours are linear.
struct Material {
    std::string name;
    Vec3 base_color{0.5, 0.5, 0.5};  ///< Each 0 to 1.
    double roughness = 0.5;          ///< 0 to 1.
    double metallic = 0;             ///< 0 to 1.
    Vec3 emissive;                   ///< Each 0 or more.
    /// Optional PNG or JPEG files, projected along the axes. The core never reads them.
    std::filesystem::path base_color_texture;
    std::filesystem::path normal_texture;
    std::filesystem::path occlusion_texture;
    double texture_size = 8;  ///< World units that one repeat of the textures covers.

    friend bool operator==(const Material&, const Material&) = default;
};

/// Materials by index. An index that was never set is the default: grey, with roughness 0.5.
class MaterialRegistry {
public:
    /// Returns the new material's index: 1 for the first, since index 0 is always there.
    /// Like `set`, throws `Error` if a value is out of range.
    std::size_t add(Material material);

    /// Defines or replaces the material at any index up to 65,535.
    void set(std::size_t index, Material material);

    [[nodiscard]] const Material& operator[](std::size_t index) const;
    [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;

    /// From index 0 to the highest that was set.
    [[nodiscard]] std::span<const Material> all() const { return materials_; }

    friend bool operator==(const MaterialRegistry&, const MaterialRegistry&) = default;

private:
    std::vector<Material> materials_{Material{}};
};

enum class TextureMode {
    Mixel4,  ///< Each voxel blends four of the first 16 materials.
    Single,  ///< Each voxel has one of the first 256 materials.
};

/// Four distinct material indices, and their weights, which add up to 255.
struct MaterialBlend {
    std::array<std::uint8_t, 4> indices{0, 1, 2, 3};
    std::array<std::uint8_t, 4> weights{255, 0, 0, 0};

    friend bool operator==(const MaterialBlend&, const MaterialBlend&) = default;
};

}  // namespace karst
