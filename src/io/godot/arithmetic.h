#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "io/godot/formula.h"

namespace karst::godot {

// Voxel Tools' arithmetic, where it is not the ordinary kind, as Karst expressions.

/// Divide: a constant divisor is applied as its reciprocal, which can move a `floor` by a cell.
[[nodiscard]] Formula voxel_divide(const Formula& a, const Formula& b);

/// Powi: it squares `count - 1` times, so 3 gives the fourth power. Throws `Error` out of range.
[[nodiscard]] Formula voxel_powi(const Formula& base, double count);

/// What is wired to a variable of an Expression node, or nothing. Throws `Error` if it has no port.
using VariableLookup = std::function<std::optional<Formula>(std::string_view name)>;

/// The text of an Expression node, with its variables replaced. Throws `Error` on bad syntax.
[[nodiscard]] Formula voxel_expression(std::string_view text, const VariableLookup& lookup);

}  // namespace karst::godot
