#pragma once

#include <memory>

#include "base/box_math.h"
#include "edits/chunk.h"
#include "edits/placed_shape.h"

namespace karst {

class FoldCache;

/// The range that holds no value.
inline constexpr Range kNoValues{std::numeric_limits<double>::max(),
                                 std::numeric_limits<double>::lowest()};

/// All that lies over a generator: its modifiers and edits, held by place. Immutable, and cheap to
/// copy.
struct EditLayer {
    Tree shapes;  ///< Of `PlacedShape`: the modifiers and the kept shapes.
    Tree chunks;  ///< Of `Chunk`.
    /// Shared by the snapshots of one sculptor on one generator; null without a sculptor.
    std::shared_ptr<FoldCache> folds;
    /// Set by a save of format 1, whose edits were made on modifiers anchored at corners.
    bool anchors_modifiers_at_corners = false;

    [[nodiscard]] bool empty() const { return shapes.empty() && chunks.empty(); }

    /// False only if no shape can change, in the box, a sign or a value up to `largest` from zero.
    [[nodiscard]] bool has_shapes_near(const Box& box, double largest = HUGE_VAL) const {
        return shapes.may_have([&](const TreeNode& node) {
            return node.is_near(box, std::min<double>(node.reach, largest * (1 + 0x1p-16)));
        });
    }

    /// Whether the box meets a chunk with any of these traits.
    [[nodiscard]] bool has_chunks_in(const Box& box, int traits = Adds | Cuts | Coats) const {
        return chunks.has(
            [&](const TreeNode& node) { return node.has(traits) && is_within(node.core, box); });
    }

    /// False only if no edit or modifier can change a voxel in the box.
    [[nodiscard]] bool reaches(const Box& box) const {
        return has_chunks_in(box) || has_shapes_near(box);
    }

    /// Widens a range to hold all that the chunks in a box can make of its values.
    [[nodiscard]] Range widened_by_chunks(const Box& box, Range values) const {
        chunks.walk([&](const TreeNode& node) {
            const Range wider = node.widened(values);
            if (wider == values || !node.has(Adds | Cuts) || !is_within(node.core, box))
                return false;
            if (!node.is_leaf() && !contains(box, node.core)) return true;
            values = wider;
            return false;
        });
        return values;
    }

    /// Null if there is none.
    [[nodiscard]] ChunkPtr chunk_at(const Vec3i& position) const {
        const Tree::NodePtr* const leaf = chunks.find(chunk_key(position));
        return leaf != nullptr ? std::static_pointer_cast<const Chunk>(*leaf) : nullptr;
    }
};

}  // namespace karst
