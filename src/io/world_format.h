#pragma once

#include <variant>

#include "karst/node_types.h"

namespace karst {

/// The version of world file that this release writes, and the newest that it reads.
inline constexpr int kWorldVersion = 1;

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
