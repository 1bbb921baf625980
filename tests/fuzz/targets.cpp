#include "targets.h"

#include "checks.h"

namespace karst::fuzz {
namespace {

constexpr Target kTargets[] = {
    {"expression", expression},   {"godot", godot_resource}, {"world", world_and_edit_lines},
    {"mesh", mesh_file},          {"edit", edit_bytes},      {"save", save_records},
    {"row", stored_row},
#ifdef KARST_HAS_VOXEL_TOOLS
    {"block", voxel_tools_block},
#endif
};

}  // namespace

bool Target::accepts(std::string_view input) const {
    try {
        run(input);
        return true;
    } catch (const Error& error) {
        require(*error.what() != '\0', "a refusal has a message");
        return false;
    }
}

const Target& find_target(std::string_view name) {
    std::string message = "the target must be one of:";
    for (const Target& target : kTargets) {
        if (target.name == name) return target;
        message.append(" ").append(target.name);
    }
    throw std::invalid_argument(message);
}

}  // namespace karst::fuzz
