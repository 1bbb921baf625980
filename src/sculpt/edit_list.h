#pragma once

#include <deque>
#include <unordered_map>

#include "field/view.h"
#include "sculpt/journal.h"

namespace karst {

/// What a save holds, once read.
struct SavedEdits {
    SaveHeader header;
    std::unordered_map<Order, ShapePtr> shapes;
    std::vector<Tree::NodePtr> chunks;
    std::deque<Action> actions;
};

/// The edits as they stand. Each change goes to the journal too.
class EditList {
public:
    /// Takes the shapes and chunks out of `saved`. The modifiers of `world` lie beneath them.
    EditList(SavedEdits& saved, const FieldView& world, ChunkPool& pool, Journal& journal);

    [[nodiscard]] const EditLayer& layer() const { return layer_; }
    /// For one that differs only in its modifiers and folds.
    void set_layer(EditLayer layer) { layer_ = std::move(layer); }

    [[nodiscard]] const std::unordered_map<Order, ShapePtr>& shapes() const { return shapes_; }
    [[nodiscard]] ShapePtr shape(Order order) const;
    /// Null removes it. Gives the one that was there.
    ShapePtr exchange_shape(Order order, const ShapePtr& shape);

    /// A new version, which is not yet in the layer. Null if it stores nothing.
    [[nodiscard]] ChunkPtr make_chunk(const Vec3i& position, ChunkVoxels voxels,
                                      const std::optional<Chunk::Origin>& origin = {});
    void set_chunk(const Vec3i& position, const ChunkPtr& chunk);
    [[nodiscard]] std::size_t chunks() const { return chunks_; }

    /// That of the next edit. Throws `Error` if none is left.
    [[nodiscard]] Order next_order() const;
    void use_order() { ++next_order_; }
    /// The same for a kept shape.
    void use_order_to_keep() { newest_kept_ = next_order_++; }
    [[nodiscard]] Order newest_kept() const { return newest_kept_; }
    /// Whether an edit has had this number.
    [[nodiscard]] bool has_used(std::uint64_t order) const {
        return order > 0 && order < static_cast<std::uint64_t>(next_order_);
    }

    void describe(SaveHeader& header) const;

private:
    EditLayer layer_;
    std::unordered_map<Order, ShapePtr> shapes_;
    std::size_t chunks_;
    Order next_order_;
    Order newest_kept_;
    std::uint64_t next_chunk_;
    ChunkPool& pool_;
    Journal& journal_;
};

}  // namespace karst
