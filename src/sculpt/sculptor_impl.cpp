#include "sculpt/sculptor_impl.h"

#include <fmt/core.h>

#include "edits/fold_cache.h"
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
      edits_(saved_, world.state().edits.shapes, *pool_, journal_),
      history_(saved_, edits_, journal_),
      field_(world.state().snapshot(edits_.layer())),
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
    const std::uint64_t result =
        std::visit([this](const auto& action) { return perform(action); }, edit.action);
    if (edit.history == History::Record && !actions_.empty()) history_.record(actions_);
    actions_.clear();
    const EditLayer& shown = field_.state().edits;
    if (shown.shapes != edits_.layer().shapes || shown.chunks != edits_.layer().chunks)
        field_ = field_.state().snapshot(edits_.layer());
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
    EditLayer layer = world.state().with_own_modifiers(edits_.layer(), before.modifiers);
    if (is_new_generator) layer.folds = std::make_shared<FoldCache>();
    if (is_new_generator && writer_) journal_.put(kGeneratorKey, fingerprint_of(world));
    edits_.set_layer(layer);
    field_ = world.state().snapshot(std::move(layer));
    if (is_new_generator) submit();
}

std::optional<Order> Sculptor::Impl::find(ShapeId id) const {
    const auto number = static_cast<std::uint64_t>(id);
    if (number > kAfterAll || !edits_.shape(static_cast<Order>(number))) return std::nullopt;
    return static_cast<Order>(number);
}

Order Sculptor::Impl::existing(ShapeId id) const {
    if (const std::optional<Order> order = find(id)) return *order;
    throw Error(fmt::format("there is no shape with the id {}", static_cast<std::uint64_t>(id)));
}

std::uint64_t Sculptor::Impl::perform(const Shape& shape) {
    const Order order = edits_.next_order();
    edits_.exchange_shape(order, field_.state().place(shape, order));
    edits_.use_order();
    actions_.push_back({ShapeAction{order}});
    return order;
}

std::uint64_t Sculptor::Impl::perform(const Brush& brush) {
    ChunkDrafts drafts(edits_.layer(), edits_.next_order());
    run_brush(field_.state(), brush, drafts);
    const double voxel_size = field_.world().voxel_size;
    std::vector<ChunkAction> changes;
    changes.reserve(drafts.drafts().size());
    for (const auto& [key, draft] : drafts.drafts()) {
        const Chunk::Origin origin{draft.before ? draft.before->summary.id : 0,
                                   {position_of(draft.touched.first, voxel_size),
                                    position_of(draft.touched.last, voxel_size)}};
        changes.push_back({draft.before, edits_.make_chunk(draft.position, draft.voxels, origin)});
    }
    // Nothing has changed so far, and nothing is refused from here on.
    edits_.use_order();
    for (const ChunkAction& change : changes) {
        edits_.set_chunk(change.after->summary.position, change.after);
        actions_.push_back({change});
    }
    if (actions_.empty()) actions_.emplace_back();
    return 0;
}

std::uint64_t Sculptor::Impl::perform(const edits::Modify& modify) {
    const Order order = existing(modify.id);
    const ShapePtr before = edits_.exchange_shape(order, field_.state().place(modify.shape, order));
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
