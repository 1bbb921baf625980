#include "sculpt/sculptor_impl.h"

#include <fmt/core.h>

#include "edits/fold_cache.h"
#include "field/snapshot.h"
#include "sculpt/brushes.h"
#include "sculpt/fingerprint.h"
#include "sculpt/save_reader.h"

namespace karst {

Sculptor::Impl::Impl(const Field& world, std::shared_ptr<Storage> storage,
                     const SaveOptions& options)
    : storage_(std::move(storage)),
      claim_(storage_.get()),
      pool_(std::make_shared<ChunkPool>(
          world.world().voxel_size, options.voxel_budget,
          [source = storage_](std::uint64_t id) { return read_voxels(*source, id); })),
      journal_(claim_.holds()),
      saved_(storage_ ? read_save(*storage_, world, options, *pool_, journal_) : SavedEdits{}),
      edits_(saved_, view_of(world), *pool_, journal_),
      history_(saved_, edits_, journal_),
      field_(with_edits(world, edits_.layer())),
      block_cache_(options.block_cache_budget) {
    if (claim_.holds()) writer_ = std::make_unique<SaveWriter>(storage_, pool_, options);
    if (!storage_ || !options.keeps_generated_blocks) return;
    generated_ = std::make_unique<GeneratedBlocks>(*storage_, writer_.get());
    block_cache_.state().store = generated_.get();
    if (!writer_) return;
    generated_->drop_stale(field_, journal_);
    submit();
}

// Unused voxels are erased only here, together with the edit that stopped naming them or later.
void Sculptor::Impl::submit() {
    if (!writer_) return;
    for (const std::uint64_t id : pool_->take_unused()) journal_.erase(key_in(Table::Voxels, id));
    SaveHeader header;
    edits_.describe(header);
    history_.describe(header);
    journal_.put(kHeaderKey, encode(header));
    writer_->submit(journal_.take(), revision_);
}

std::uint64_t Sculptor::Impl::apply(const Edit& edit) {
    if (storage_ && !writer_)
        throw Error(fmt::format("{}: the save was opened read-only", storage_->name()));
    edit_ = &edit;
    const std::uint64_t result =
        std::visit([this](const auto& action) { return perform(action); }, edit.action);
    if (edit.history == History::Record && !actions_.empty()) history_.record(actions_);
    actions_.clear();
    const EditLayer& shown = view_of(field_).edits;
    if (shown.shapes != edits_.layer().shapes || shown.chunks != edits_.layer().chunks)
        field_ = with_edits(field_, edits_.layer());
    ++revision_;
    submit();
    return result;
}

void Sculptor::Impl::set_world(const Field& world) {
    const World& before = field_.world();
    if (world.world().voxel_size != before.voxel_size) {
        throw Error(fmt::format("the edits have a voxel size of {}, and this world has {}",
                                before.voxel_size, world.world().voxel_size));
    }
    if (before.texture_mode == TextureMode::Single &&
        world.world().texture_mode != TextureMode::Single)
        throw Error("the edits have the texture mode Single, and this world has not");
    const bool is_new_generator = !have_same_generator(world, field_);
    EditLayer layer = with_modifiers_of(view_of(world), edits_.layer());
    if (is_new_generator) layer.folds = std::make_shared<FoldCache>();
    if (is_new_generator && writer_) journal_.put(kGeneratorKey, fingerprint_of(world));
    edits_.set_layer(layer);
    field_ = with_edits(world, std::move(layer));
    if (is_new_generator) submit();
}

std::optional<Order> Sculptor::Impl::find(ShapeId id) const {
    const auto number = static_cast<std::uint64_t>(id);
    if (number > kAfterAll || !edits_.shape(static_cast<Order>(number))) return std::nullopt;
    return static_cast<Order>(number);
}

Order Sculptor::Impl::existing(ShapeId id) const {
    if (const std::optional<Order> order = find(id)) return *order;
    const auto number = static_cast<std::uint64_t>(id);
    throw Error(fmt::format("there is no shape with the id {}{}", number,
                            edits_.has_used(number)
                                ? ": that edit settled, was a brush or is gone, and only a kept "
                                  "shape can be modified or removed"
                                : ""));
}

EditPlace Sculptor::Impl::next_place() const {
    return {view_of(field_), edits_.next_order(), edits_.newest_kept()};
}

/// Ends an edit of chunks.
void Sculptor::Impl::commit(ChunkDrafts& drafts) {
    std::vector<ChunkAction> changes;
    for (auto& [key, draft] : drafts.take()) {
        const Chunk::Origin origin{draft.before ? draft.before->summary.id : 0,
                                   draft.touched.in_world(field_.world().voxel_size)};
        changes.push_back(
            {draft.before, edits_.make_chunk(draft.position, std::move(draft.voxels), origin)});
    }
    const std::optional<OverlayEdit>& overlay = drafts.overlay();
    if (overlay && edit_->history == History::Bypass)
        history_.amend(history_.amendments_for(*overlay, changes));
    // Nothing is refused from here on.
    edits_.use_order();
    for (const ChunkAction& change : changes) {
        edits_.set_chunk(change.after->summary.position, change.after);
        actions_.push_back({change});
    }
    if (actions_.empty()) actions_.emplace_back();
}

std::uint64_t Sculptor::Impl::perform(const Shape& shape) {
    if (!edit_->keep) {
        ChunkDrafts drafts(edits_.layer(), edits_.next_order());
        drafts.lay_over(settling(next_place(), shape));
        commit(drafts);
        return 0;
    }
    const Order order = edits_.next_order();
    edits_.exchange_shape(order, place_in(view_of(field_), shape, order));
    edits_.use_order_to_keep();
    actions_.push_back({ShapeAction{order}});
    return order;
}

std::uint64_t Sculptor::Impl::perform(const Brush& brush) {
    ChunkDrafts drafts(edits_.layer(), edits_.next_order());
    run_brush(next_place(), brush, drafts);
    commit(drafts);
    return 0;
}

std::uint64_t Sculptor::Impl::perform(const edits::Modify& modify) {
    if (!edit_->keep)
        throw Error("a shape cannot settle by being modified; remove it, and settle a new one");
    const Order order = existing(modify.id);
    const ShapePtr before = edits_.exchange_shape(
        order, place_instead(view_of(field_), modify.shape, *edits_.shape(order)));
    actions_.push_back({ShapeAction{order, before, true}});
    return 0;
}

std::uint64_t Sculptor::Impl::perform(const edits::Remove& remove) {
    const Order order = existing(remove.id);
    actions_.push_back({ShapeAction{order, edits_.exchange_shape(order, nullptr)}});
    return 0;
}

std::uint64_t Sculptor::Impl::perform(edits::BeginStroke) {
    history_.begin_stroke();
    return 0;
}

std::uint64_t Sculptor::Impl::perform(edits::EndStroke) {
    history_.end_stroke();
    return 0;
}

std::uint64_t Sculptor::Impl::perform(edits::ClearHistory) {
    history_.clear();
    return 0;
}

std::uint64_t Sculptor::Impl::perform(edits::SetHistoryLimit limit) {
    history_.set_limit(limit.steps);
    return 0;
}

}  // namespace karst
