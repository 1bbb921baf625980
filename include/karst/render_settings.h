#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "karst/geometry.h"

namespace karst {

enum class Sky {
    Day,    ///< Its colours follow the sun's height, down to a sunset.
    Space,  ///< Stars, and an atmosphere around any `Environment::planet`.
};

/// Makes "up" point away from a centre, and heights count from a radius.
struct Planet {
    Vec3 centre;
    double radius = 1;
};

struct Environment {
    Sky sky = Sky::Day;
    Vec3 sun_direction{0.6, 0.55, 0.45};  ///< Towards the sun; of any length but zero.
    double sun_strength = 1;              ///< Like the next two, a factor of 0 or more.
    double ambient_strength = 1;
    double exposure = 1;
    double cloud_cover = 0.45;  ///< 0 to 1.
    /// How far a lamp at the camera shines, for caves; 0 is off.
    double lamp_reach = 0;
    /// Haze hides 63% of what is this far away.
    std::optional<double> fog_distance;
    /// Terrain melts into the sky towards this distance. Give it the terrain's view distance.
    std::optional<double> horizon_distance;
    std::optional<Planet> planet;
};

/// What costs time. The defaults suit a graphics card.
struct RenderQuality {
    /// Pixels shaded along each pixel of the picture, 0.1 to 2. At 2 it is supersampled.
    double resolution_scale = 1;
    int shadow_cascades = 4;     ///< 0, for no shadows, to 4.
    int shadow_map_size = 2048;  ///< Of each cascade, 16 to 4,096.
    int occlusion_samples = 12;  ///< For screen-space ambient occlusion: 0, for none, to 64.
    int pattern_scales = 3;      ///< Layers of the procedural textures: 0, for plain colours, to 3.
    bool smooths_edges = true;   ///< A filter against jagged edges, at scales below 1.5.

    /// For a software renderer.
    [[nodiscard]] static constexpr RenderQuality low() {
        return {.resolution_scale = 0.5,
                .shadow_cascades = 2,
                .shadow_map_size = 1024,
                .occlusion_samples = 0,
                .pattern_scales = 1,
                .smooths_edges = false};
    }
};

/// Covers the terrain's own materials with another, where both slope and height are in range.
struct MaterialRule {
    std::uint16_t material = 0;
    Range slope{0, 180};  ///< In degrees: 0 is level ground, 90 a wall and 180 a ceiling.
    Range height{-1e30, 1e30};
    double slope_blend = 8;   ///< The width of the border, in degrees.
    double height_blend = 8;  ///< The same, in world units.
};

inline constexpr std::size_t kMostMaterialRules = 8;

enum class RenderView {
    Shaded,
    LodColors,  ///< Lit, with a colour for each level of detail.
    Normals,    ///< `normal * 0.5 + 0.5`, on black.
    Albedo,     ///< The materials' colours with no light, on black.
};

struct RenderSettings {
    RenderView view = RenderView::Shaded;
    bool wireframe = false;     ///< Over meshes, on a device that can draw polygons as lines.
    bool flat_shading = false;  ///< One normal for each triangle of a mesh.
    Environment environment;
    RenderQuality quality;
    std::vector<MaterialRule> rules;  ///< Later ones lie on top.
    /// World units that the finest procedural texture covers; 8 voxels look right.
    double pattern_size = 8;
};

}  // namespace karst
