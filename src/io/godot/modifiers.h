#pragma once

#include <optional>

#include "io/godot/project.h"
#include "karst/shape.h"

namespace karst::godot {

/// The shape of a modifier node of the first document, in its parent's coordinates. Warns, and
/// gives none, if it cannot be carried over. Throws `Error` on damaged data.
[[nodiscard]] std::optional<Shape> import_modifier(Project& project, const Section& node);

}  // namespace karst::godot
