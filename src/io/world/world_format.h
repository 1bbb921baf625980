#pragma once

#include <array>
#include <variant>

#include "io/values/settings.h"
#include "karst/node_types.h"

namespace karst {

/// The version of world file that this release writes, and the newest that it reads.
inline constexpr int kWorldVersion = 1;

/// The values of a raw heightmap's "byte_order".
inline constexpr auto kByteOrders = std::to_array<std::string_view>({"little", "big"});

// The keys of the objects that have no struct of their own, for their readers and the schema.
[[nodiscard]] Settings world_keys();  ///< Besides `settings_of(World&)`.
[[nodiscard]] Settings graph_keys();
[[nodiscard]] Settings function_keys();
[[nodiscard]] Settings inline_image_keys();
[[nodiscard]] Settings image_file_keys();

/// A property's key in a file: its name, except for the input of `OutputType`, since the key "type"
/// holds the node's own type.
[[nodiscard]] inline std::string_view key_of(const PropertyType& property) {
    return property.name == "type" ? "value" : property.name;
}

/// Whether a noise object without a "type" holds `FastNoise2Settings` rather than `NoiseSettings`.
[[nodiscard]] inline bool defaults_to_fast_noise2(const PropertyType& type) {
    return type.fallback && std::holds_alternative<FastNoise2Settings>(*type.fallback);
}

}  // namespace karst
