#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "karst/geometry.h"
#include "karst/graph.h"
#include "karst/material.h"
#include "karst/shape.h"
#include "karst/user_generator.h"

namespace karst {

/// A ready-made generator: `Flat`, `Waves`, `Image`, `Noise2D`, `Noise3D` or `ErodedTerrain`.
struct BuiltinGenerator {
    std::string type;  ///< A name from `generator_types()`.
    Properties properties;

    friend bool operator==(const BuiltinGenerator&, const BuiltinGenerator&) = default;
};

/// Where the terrain comes from. The empty state is air everywhere.
using Generator = std::variant<std::monostate, Graph, BuiltinGenerator, UserGenerator>;

enum class Precision { Single, Double };

/// Ways of saving work. None changes a mesh, `debug_clipping` aside.
struct Optimizations {
    /// Skips regions whose bounds show that they hold no surface.
    bool sdf_clipping = true;
    /// How far from zero, in cells, the bounds of 16 or more cells a side must stay to be clipped.
    double sdf_clip_threshold = 1.5;
    /// Flips the sign of clipped regions, so that they show in the mesh. LODs then do not join.
    bool debug_clipping = false;
    /// Drops the operations that cannot affect a region.
    bool pruning = true;
    /// Splits blocks recursively, so that clipping and pruning also act on their parts.
    bool subdivision = true;
    /// Computes what does not depend on y once for a column of blocks.
    bool xz_caching = true;

    /// Everything off: each voxel runs the whole tape.
    [[nodiscard]] static constexpr Optimizations plain() {
        return {.sdf_clipping = false, .pruning = false, .subdivision = false, .xz_caching = false};
    }

    friend bool operator==(const Optimizations&, const Optimizations&) = default;
};

/// A world as plain data. A world file holds all of it but the C++ callbacks.
struct World {
    Generator generator;
    std::int32_t seed = 0;  ///< Added to every noise seed.
    double voxel_size = 1;  ///< World units between samples at LOD 0.
    Precision precision = Precision::Single;
    std::map<std::string, double, std::less<>> parameters;  ///< Names for use in expressions.
    std::optional<Box> bounds;                              ///< The region of interest, if any.
    Optimizations optimizations;
    MaterialRegistry materials;
    TextureMode texture_mode = TextureMode::Mixel4;
    std::vector<BlockPass> passes;  ///< Run in order on each generated block.
    std::vector<Shape> modifiers;   ///< Applied in order to the generator, beneath all edits.
};

}  // namespace karst
