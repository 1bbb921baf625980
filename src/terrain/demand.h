#pragma once

#include <memory>
#include <vector>

#include "field/view.h"
#include "terrain/tree_shape.h"

namespace karst {

struct Scene;

/// In blocks of LOD 0: a viewer that moves this far at once has jumped.
inline constexpr double kJump = 4;

/// What the host wants to see.
struct Demand {
    Field field;
    TreeShape shape;
    std::vector<Viewer> viewers;
    std::uint64_t revision = 1;       ///< Rises with each change.
    std::uint64_t view_revision = 1;  ///< Rises with each change other than an edit.
    /// Rises with each change that makes the work under way useless: a new generator, a jump, a
    /// viewer that comes or goes.
    std::uint64_t upheavals = 0;
    /// Rises when the host drops a step. The next one must then start from `restart_scene`.
    std::uint64_t restarts = 0;
    std::weak_ptr<const Scene> restart_scene;

    /// Whether a scene for this demand keeps a block of LOD 0 that the scene before it has.
    [[nodiscard]] bool keeps(const BlockKey& key, bool with_collider) const;
    [[nodiscard]] bool wants_collider(const BlockKey& key) const;

    /// Whether a scene for `earlier` is of no use: it has another generator, or all its viewers are
    /// gone.
    [[nodiscard]] bool outdates(const Demand& earlier) const;
};

using DemandPtr = std::shared_ptr<const Demand>;

/// In blocks of LOD 0, along the axis where it is largest.
[[nodiscard]] double distance_moved(const TreeShape& shape, const Viewer& from, const Viewer& to);

}  // namespace karst
