#pragma once

#include <optional>
#include <string>

#include "karst/field.h"
#include "karst/mesh.h"

namespace karst::cli {

struct Region {
    Box box;
    std::string reason;  ///< Why this box, such as "the world's bounds"; empty if it was given.
};

/// The given box; else the world's bounds; else all of a small body, or a patch of the surface.
[[nodiscard]] Region choose_region(const Field& field, const std::optional<Box>& given,
                                   const MeshOptions& options);

/// Why meshing the box gave no triangles, and where there are some.
[[nodiscard]] std::string explain_empty(const Field& field, const Box& box,
                                        const MeshOptions& options);

}  // namespace karst::cli
