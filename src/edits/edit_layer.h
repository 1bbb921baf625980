#pragma once

#include <memory>

#include "base/box_math.h"
#include "edits/chunk.h"
#include "edits/placed_shape.h"

namespace karst {

class FoldCache;

/// All that lies over a generator: an ordered list of shapes and stored voxels, held by place.
/// Immutable, and cheap to copy.
struct EditLayer {
    Tree shapes;  ///< Of `PlacedShape`.
    Tree chunks;  ///< Of `Chunk`.
    /// Shared by the snapshots of one sculptor on one generator; null without a sculptor.
    std::shared_ptr<FoldCache> folds;

    [[nodiscard]] bool empty() const { return shapes.empty() && chunks.empty(); }

    /// Whether a shape can change, in the box, a sign or a value up to `largest` from zero.
    [[nodiscard]] bool has_shapes_near(const Box& box, double largest = HUGE_VAL) const {
        return shapes.has([&](const TreeNode& node) {
            return node.is_near(box, std::min<double>(node.reach, largest * (1 + 0x1p-16)));
        });
    }

    /// Whether a stored voxel may be in the box.
    [[nodiscard]] bool has_chunks_in(const Box& box) const {
        return chunks.has([&](const TreeNode& node) { return is_within(node.core, box); });
    }

    [[nodiscard]] ChunkPtr chunk_at(const Vec3i& position) const {
        const Tree::NodePtr* const leaf = chunks.find(chunk_key(position));
        return leaf != nullptr ? std::static_pointer_cast<const Chunk>(*leaf) : nullptr;
    }
};

}  // namespace karst
