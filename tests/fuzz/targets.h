#pragma once

#include <string_view>

namespace karst::fuzz {

/// Returns if the library accepts the input, and lets its `Error` out if it refuses. Any other
/// exception is a fault.
using TargetFunction = void(std::string_view input);

TargetFunction expression, godot_resource, world_and_edit_lines, mesh_file;  // text_targets.cpp
TargetFunction edit_bytes, save_records, stored_row;                         // byte_targets.cpp
TargetFunction voxel_tools_block;  // voxel_tools_target.cpp

struct Target {
    std::string_view name;  ///< Also that of its corpus and dictionary.
    TargetFunction* run;

    /// False if the input is refused with an `Error`.
    [[nodiscard]] bool accepts(std::string_view input) const;
};

/// Throws `std::invalid_argument`, listing the names, if there is none.
[[nodiscard]] const Target& find_target(std::string_view name);

}  // namespace karst::fuzz
