#pragma once

#include <optional>
#include <string>

#include "karst/mesh.h"
#include "opened_world.h"

namespace karst::cli {

struct Region {
    Box box;
    std::string reason;  ///< Why this box, such as "the world's bounds"; empty if it was given.
};

/// The given box; else the world's bounds; else all of a small body, or a patch of the surface.
[[nodiscard]] Region choose_region(const OpenedWorld& opened, const std::optional<Box>& given,
                                   const MeshOptions& options);

/// Throws `Error` if samples show that the box has far more surface than memory would hold.
void check_mesh_fits(const Field& field, const Box& box, const MeshOptions& options);

/// In a world with no generator, a box around all that shapes and brushes built, if they did.
[[nodiscard]] std::optional<Box> built_region(const OpenedWorld& opened);

/// Why meshing the box gave no triangles, and where there are some.
[[nodiscard]] std::string explain_empty(const OpenedWorld& opened, const Box& box,
                                        const MeshOptions& options);

}  // namespace karst::cli
