#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "io/godot/formula.h"
#include "io/godot/wiring.h"

namespace karst::godot {

/// What each port of a node reads, by the port's name.
using Arguments = std::map<std::string, Formula, std::less<>>;

/// The node as an expression with Voxel Tools' result, if it is plain arithmetic or a case that
/// Karst's node of that type treats differently. Throws `Error`.
[[nodiscard]] std::optional<Formula> node_formula(const SourceNode& node,
                                                  const Arguments& arguments, bool is_godot3);

/// Changes the arguments of a node that keeps its type, so that Karst's gives the same result.
void adapt_arguments(const SourceNode& node, Arguments& arguments);

/// Whether the two above may write one argument several times.
[[nodiscard]] bool repeats_arguments(const SourceNode& node);

}  // namespace karst::godot
