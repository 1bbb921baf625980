#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "karst/field.h"

// The edited field for any shader of ours. Put `text` after `#version`, bind `tables` and the words
// of an `EditBuffer`, and call
//
//   float        karst_field_sdf(uint region, vec3 p)       always there
//   uint         karst_field_type(uint region, vec3 p)      with Output::Type
//   uint         karst_field_material(uint region, vec3 p)  with Output::Material, like the next
//   KarstMixture karst_field_mixture(uint region, vec3 p)   uvec4 indices, vec4 weights; heaviest
//   first
//
// with a region of that buffer which holds the world position p. Each call is a copy of the whole
// field to the compiler, so take several samples in a loop.

namespace karst {

struct FieldShader {
    /// The same for all edits and modifiers, and for most changes of a seed or a parameter: keep a
    /// pipeline for as long as it is.
    std::string text;
    std::vector<std::uint32_t> tables;  ///< The same while `have_same_generator`; never empty.
};

/// Declares storage buffers in set 0: the tables at `first_binding` and the edits at the next.
/// Throws `Error` if there is a `glsl_obstacle`.
[[nodiscard]] FieldShader field_shader(const Field& field, Output output,
                                       std::uint32_t first_binding);

}  // namespace karst
