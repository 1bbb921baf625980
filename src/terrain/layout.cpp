#include "terrain/layout.h"

#include <algorithm>

#include "mesh/side.h"

namespace karst {
namespace {

using Keys = std::vector<BlockKey>;

void sort_unique(Keys& keys) {
    std::ranges::sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

BlockKey child_of(const BlockKey& parent, int child) {
    return {parent.lod - 1, 2 * parent.z + (child >> 2), 2 * parent.x + (child >> 1 & 1),
            2 * parent.y + (child & 1)};
}

class Planner {
public:
    Planner(const TreeShape& shape, std::span<const Viewer> viewers, const Layout& previous,
            double detail)
        : shape_(shape), previous_(previous), detail_(detail), splits_(shape.lod_count) {
        for (const Viewer& viewer : viewers) {
            if (viewer.needs_visuals || viewer.needs_collisions)
                viewers_.push_back({&viewer, shape.view_of(viewer)});
        }
        constexpr double kAll = 1e300;
        for (int lod = 0; lod < shape.lod_count; ++lod) {
            limits_.push_back(shape.blocks_in({{-kAll, -kAll, -kAll}, {kAll, kAll, kAll}}, lod));
        }
    }

    Layout plan() {
        const Keys roots = find_roots();
        for (const BlockKey& root : roots) split_for_viewers(root);
        std::ranges::sort(layout_.splits);
        balance();
        for (const BlockKey& root : roots) add_leaves(root, 0);
        std::ranges::sort(layout_.leaves, {}, &Leaf::key);
        return std::move(layout_);
    }

private:
    struct Eye {
        const Viewer* viewer;
        double view;
    };

    [[nodiscard]] Keys find_roots() const {
        const int top = shape_.lod_count - 1;
        Keys roots;
        for (const auto& [viewer, view] : viewers_) {
            const double reach = view + shape_.hysteresis(top);
            const Vec3 half{reach, reach, reach};
            const auto [first, last] =
                shape_.blocks_in({viewer->position - half, viewer->position + half}, top);
            for (int z = first.z; z <= last.z; ++z) {
                for (int x = first.x; x <= last.x; ++x) {
                    for (int y = first.y; y <= last.y; ++y) {
                        const BlockKey root{top, z, x, y};
                        if (shape_.distance_squared(root, viewer->position) <= reach * reach)
                            roots.push_back(root);
                    }
                }
            }
        }
        if (viewers_.size() > 1) sort_unique(roots);
        return roots;
    }

    [[nodiscard]] bool is_within_bounds(const BlockKey& key) const {
        const auto& [first, last] = limits_[key.lod];
        return key.x >= first.x && key.y >= first.y && key.z >= first.z && key.x <= last.x &&
               key.y <= last.y && key.z <= last.z;
    }

    /// Whether the node is within `reach`, or within `kept_reach` and the hysteresis if
    /// `was_there`.
    template <class WasThere>
    [[nodiscard]] bool is_near(const BlockKey& key, const Viewer& viewer, double reach,
                               double kept_reach, WasThere&& was_there) const {
        const double square = shape_.distance_squared(key, viewer.position);
        const double farthest = kept_reach + shape_.hysteresis(key.lod);
        return square <= reach * reach || (square <= farthest * farthest && was_there());
    }

    void split_for_viewers(const BlockKey& key) {
        if (key.lod == 0 || !is_within_bounds(key)) return;
        const auto was_split = [&] { return std::ranges::binary_search(previous_.splits, key); };
        const bool splits = std::ranges::any_of(viewers_, [&](const Eye& eye) {
            const double reach = shape_.split_reach(*eye.viewer, key.lod);
            return is_near(key, *eye.viewer, reach * detail_, reach, was_split);
        });
        if (!splits) return;
        layout_.splits.push_back(key);
        splits_[key.lod].push_back(key);
        for (int child = 0; child < 8; ++child) split_for_viewers(child_of(key, child));
    }

    /// The 26 neighbours of a split node must exist, so their parents, of which there are eight,
    /// must be split too.
    void balance() {
        for (int lod = 1; lod < shape_.lod_count; ++lod) {
            sort_unique(splits_[lod]);
            if (lod + 1 == shape_.lod_count) break;
            Keys& above = splits_[lod + 1];
            std::ranges::sort(above);
            const auto known = static_cast<std::ptrdiff_t>(above.size());
            for (const BlockKey& key : splits_[lod]) {
                for (int corner = 0; corner < 8; ++corner) {
                    const auto step = [&](int bit) { return (corner >> bit & 1) * 2 - 1; };
                    const BlockKey parent =
                        BlockKey{lod, key.z + step(2), key.x + step(1), key.y + step(0)}.parent();
                    if (!std::binary_search(above.begin(), above.begin() + known, parent))
                        above.push_back(parent);
                }
            }
        }
    }

    [[nodiscard]] bool is_split(const BlockKey& key) const {
        return std::ranges::binary_search(splits_[key.lod], key);
    }

    /// `coarser` has the sides of the parent whose neighbours are not split.
    void add_leaves(const BlockKey& key, SideMask coarser) {
        if (!is_within_bounds(key)) return;
        if (!is_split(key))
            return add_leaf({key, static_cast<SideMask>(coarser & shape_.outer_sides(key))});
        SideMask unsplit = 0;
        for (int side = 0; side < 6; ++side) {
            const BlockKey neighbour =
                BlockKey::at(key.lod, key.block() + along(side / 2, Side(side).sign));
            if (is_within_bounds(neighbour) && !is_split(neighbour)) unsplit |= 1 << side;
        }
        for (int child = 0; child < 8; ++child) add_leaves(child_of(key, child), unsplit);
    }

    void add_leaf(Leaf leaf) {
        bool is_needed = false;
        for (const auto& [viewer, view] : viewers_) {
            if (!viewer->needs_visuals && leaf.key.lod > 0) continue;
            if (!is_near(leaf.key, *viewer, view, view,
                         [&] { return previous_.find(leaf.key) != nullptr; }))
                continue;
            is_needed = true;
            leaf.is_visual |= viewer->needs_visuals;
            leaf.collides |= viewer->needs_collisions && leaf.key.lod < shape_.collision_lod_count;
        }
        if (is_needed) layout_.leaves.push_back(leaf);
    }

    const TreeShape& shape_;
    const Layout& previous_;
    double detail_;
    std::vector<Eye> viewers_;
    std::vector<std::array<Vec3i, 2>>
        limits_;                ///< By LOD: the first and last block within the bounds.
    std::vector<Keys> splits_;  ///< By LOD.
    Layout layout_;
};

}  // namespace

const Leaf* Layout::find(const BlockKey& key) const {
    const auto found = std::ranges::lower_bound(leaves, key, {}, &Leaf::key);
    return found != leaves.end() && found->key == key ? &*found : nullptr;
}

Layout plan_layout(const TreeShape& shape, std::span<const Viewer> viewers, const Layout& previous,
                   double detail) {
    return Planner(shape, viewers, previous, detail).plan();
}

}  // namespace karst
