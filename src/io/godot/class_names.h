#pragma once

#include <string_view>

namespace karst::godot {

/// The name of a class or constant that the importer knows, from any letter case; any other name
/// is returned as it is.
[[nodiscard]] std::string_view spelt_as_in_godot(std::string_view name);

}  // namespace karst::godot
