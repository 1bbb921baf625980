#include "sculpt/edit_list.h"

#include "edits/fold_cache.h"
#include "field/snapshot.h"

namespace karst {

EditList::EditList(SavedEdits& saved, const FieldView& world, ChunkPool& pool, Journal& journal)
    : shapes_(std::move(saved.shapes)),
      chunks_(saved.chunks.size()),
      next_order_(saved.header.next_order),
      newest_kept_(saved.header.newest_kept),
      next_chunk_(saved.header.next_chunk),
      pool_(pool),
      journal_(journal) {
    std::vector<Tree::NodePtr> leaves;
    leaves.reserve(shapes_.size());
    for (const auto& [order, shape] : shapes_) leaves.push_back(shape);
    Tree::compare(world.edits.shapes, {},
                  {[](const TreeNode& node) { return node.oldest < 0; },
                   [&](const Tree::NodePtr& leaf, bool) { leaves.push_back(leaf); },
                   {}});
    layer_ = {Tree(std::move(leaves)), Tree(std::exchange(saved.chunks, {})),
              std::make_shared<FoldCache>(), saved.header.anchors_modifiers_at_corners};
    layer_ = with_modifiers_of(world, layer_);
}

ShapePtr EditList::shape(Order order) const {
    const auto found = shapes_.find(order);
    return found == shapes_.end() ? nullptr : found->second;
}

ShapePtr EditList::exchange_shape(Order order, const ShapePtr& shape) {
    ShapePtr before = this->shape(order);
    if (before) layer_.shapes = layer_.shapes.without(before->key);
    if (shape) {
        layer_.shapes = layer_.shapes.with(shape);
        shapes_[order] = shape;
        journal_.put_shape(*shape, !before);
    } else if (before) {
        shapes_.erase(order);
        journal_.erase(key_in(Table::Shapes, order));
    }
    return before;
}

ChunkPtr EditList::make_chunk(const Vec3i& position, ChunkVoxels voxels,
                              const std::optional<Chunk::Origin>& origin) {
    if (next_chunk_ == UINT64_MAX) throw Error("the save is damaged: it has no chunk ids left");
    return pool_.create(next_chunk_++, position, std::move(voxels), origin);
}

void EditList::set_chunk(const Vec3i& position, const ChunkPtr& chunk) {
    if (const ChunkPtr before = layer_.chunk_at(position)) {
        journal_.erase(key_in(Table::Chunks, before->summary.id));
        --chunks_;
    }
    layer_.chunks = chunk ? layer_.chunks.with(chunk) : layer_.chunks.without(chunk_key(position));
    if (!chunk) return;
    journal_.put_chunk(chunk);
    ++chunks_;
}

Order EditList::next_order() const {
    if (next_order_ == kAfterAll) throw Error("a save may have 2^31 - 2 shapes and brush dabs");
    return next_order_;
}

void EditList::describe(SaveHeader& header) const {
    header.next_order = next_order_;
    header.newest_kept = newest_kept_;
    header.anchors_modifiers_at_corners = layer_.anchors_modifiers_at_corners;
    header.next_chunk = next_chunk_;
    header.shapes = shapes_.size();
    header.chunks = chunks_;
}

}  // namespace karst
