#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "karst/field.h"

namespace karst {

struct GlslOptions {
    /// Each gives a function of a `vec3`: `float karst_sdf`, `uint karst_type` and
    /// `uint karst_material`.
    std::vector<Output> outputs{Output::Sdf};
    /// If set, tables are read from a storage buffer at this binding instead of standing in the
    /// text. Large images, meshes and brush strokes need that.
    std::optional<std::uint32_t> buffer_binding;
};

struct GlslSource {
    /// Definitions, without `#version` or `main`, for GLSL 4.30 and Vulkan. Every global name
    /// starts with `karst_` or `Karst`.
    std::string text;
    /// What the storage buffer must hold. Without one, the text has these words as an array.
    std::vector<std::uint32_t> tables;
};

/// Why the field cannot run on a GPU, if it cannot: it has a C++ generator or double precision.
[[nodiscard]] std::optional<std::string> glsl_obstacle(const Field& field);

/// `Field::sample` in GLSL, modifiers and edits included, with only the helpers that it needs.
/// Throws `Error` if there is an obstacle or no output.
[[nodiscard]] GlslSource to_glsl(const Field& field, const GlslOptions& options = {});

}  // namespace karst
