#include "sculpt/undo_history.h"

#include "sculpt/chunk_drafts.h"

namespace karst {
namespace {

/// Gives one voxel of `target` all that `source` holds of it.
void copy_voxel(const ChunkVoxels& source, std::size_t index, ChunkVoxels& target) {
    target.store(index, source.stored_at(index));
    for (const Overlay& overlay : source.overlays) {
        const OverlayVoxel voxel = overlay.at(index);
        if (voxel.is_blank()) continue;
        auto twin = std::ranges::lower_bound(target.overlays, overlay.order, {}, &Overlay::order);
        if (twin == target.overlays.end() || twin->order != overlay.order)
            twin = target.overlays.insert(twin, Overlay{overlay.order});
        twin->set(index, voxel);
    }
}

/// The chunk that undoing or redoing an action leaves. Where a brush that bypassed the history has
/// stored a voxel since, that voxel stays as it is.
ChunkPtr chunk_after(const ChunkAction& action, bool is_undo, const ChunkPtr& current,
                     EditList& edits) {
    const ChunkPtr& left = is_undo ? action.after : action.before;
    const ChunkPtr& reached = is_undo ? action.before : action.after;
    if (current == left) return reached;
    const ChunkVoxels now = copy_of(current), expected = copy_of(left);
    ChunkVoxels merged = copy_of(reached);
    for (std::size_t i = 0; i < kChunkVoxels; ++i) {
        const Order order = now.stored_at(i).order;
        if (order != expected.stored_at(i).order && order > merged.stored_at(i).order)
            copy_voxel(now, i, merged);
    }
    return edits.make_chunk(action.after->summary.position, std::move(merged));
}

}  // namespace

UndoHistory::UndoHistory(SavedEdits& saved, EditList& edits, Journal& journal)
    : actions_(std::move(saved.actions)),
      first_id_(saved.header.first_action),
      done_(saved.header.actions_done),
      limit_(saved.header.history_limit),
      edits_(edits),
      journal_(journal) {
    for (std::size_t i = 0; i < actions_.size(); ++i)
        (i < done_ ? undo_steps_ : redo_steps_) += actions_[i].starts_step ? 1 : 0;
}

void UndoHistory::describe(SaveHeader& header) const {
    header.first_action = first_id_;
    header.actions = actions_.size();
    header.actions_done = done_;
    header.history_limit = limit_;
}

/// A stroke keeps only the first and the last version of a chunk that it changes again and again.
bool UndoHistory::extend_stroke(const Action& action) {
    const auto* const change = std::get_if<ChunkAction>(&action.change);
    if (change == nullptr || !change->before) return false;
    auto earlier = stroke_chunks_.extract(change->before->summary.id);
    if (!earlier) return false;
    Action& extended = actions_[earlier.mapped() - first_id_];
    std::get<ChunkAction>(extended.change).after = change->after;
    journal_.put_action(earlier.mapped(), extended, false);
    earlier.key() = change->after->summary.id;
    stroke_chunks_.insert(std::move(earlier));
    return true;
}

void UndoHistory::record(std::span<const Action> actions) {
    while (redo_steps_ > 0) drop_farthest_redo();
    if (limit_ == 0) return;
    bool starts_step = stroke_ != Stroke::Started;
    undo_steps_ += starts_step ? 1 : 0;
    for (const Action& action : actions) {
        if (extend_stroke(action)) continue;
        const std::uint64_t id = first_id_ + done_++;
        actions_.push_back({action.change, std::exchange(starts_step, false)});
        journal_.put_action(id, actions_.back(), true);
        const auto* const change = std::get_if<ChunkAction>(&action.change);
        if (change != nullptr && stroke_ != Stroke::None)
            stroke_chunks_[change->after->summary.id] = id;
    }
    if (stroke_ == Stroke::Empty) stroke_ = Stroke::Started;
    while (undo_steps_ > limit_) drop_oldest_step();
}

UndoHistory::Amendments UndoHistory::amendments_for(const OverlayEdit& edit,
                                                    std::span<const ChunkAction> made) const {
    using Position = std::array<std::int32_t, 3>;
    const auto key_of = [](const Vec3i& at) { return Position{at.x, at.y, at.z}; };
    std::set<Position> reached;
    for (const Vec3i& at : actions_.empty() ? std::span<const Vec3i>() : edit.chunks)
        reached.insert(key_of(at));
    // One version becomes one new version, so that each action still starts where the last ended.
    std::map<std::pair<Position, const Chunk*>, ChunkPtr> amended;
    for (const auto& [before, after] : made)
        amended[{key_of(after->summary.position), before.get()}] = after;
    const auto amend_one = [&](const Vec3i& at, const ChunkPtr& version) {
        const auto [entry, is_new] = amended.try_emplace({key_of(at), version.get()}, version);
        if (!is_new) return entry->second;
        if (ChunkVoxels voxels = copy_of(version); edit.apply(at, voxels))
            entry->second = edits_.make_chunk(at, std::move(voxels));
        return entry->second;
    };
    Amendments amendments;
    for (std::size_t i = 0; i < actions_.size(); ++i) {
        const auto* const change = std::get_if<ChunkAction>(&actions_[i].change);
        if (change == nullptr || !reached.contains(key_of(change->after->summary.position)))
            continue;
        const Vec3i& at = change->after->summary.position;
        const ChunkAction renewed{amend_one(at, change->before), amend_one(at, change->after)};
        if (renewed.before != change->before || renewed.after != change->after)
            amendments.emplace_back(i, renewed);
    }
    return amendments;
}

void UndoHistory::amend(const Amendments& amendments) {
    for (const auto& [position, renewed] : amendments) {
        auto& change = std::get<ChunkAction>(actions_[position].change);
        if (const auto open = stroke_chunks_.find(change.after->summary.id);
            open != stroke_chunks_.end() && open->second == first_id_ + position) {
            stroke_chunks_.erase(open);
            stroke_chunks_[renewed.after->summary.id] = first_id_ + position;
        }
        change = renewed;
        journal_.put_action(first_id_ + position, actions_[position], false);
    }
}

void UndoHistory::begin_stroke() {
    end_stroke();
    stroke_ = Stroke::Empty;
}

void UndoHistory::end_stroke() {
    stroke_ = Stroke::None;
    stroke_chunks_.clear();
}

void UndoHistory::drop_oldest_step() {
    do {
        journal_.erase(key_in(Table::Actions, first_id_++));
        actions_.pop_front();
    } while (--done_ > 0 && !actions_.front().starts_step);
    if (--undo_steps_ == 0 && stroke_ == Stroke::Started) begin_stroke();
}

void UndoHistory::drop_farthest_redo() {
    for (bool was_start = false; !was_start; actions_.pop_back()) {
        was_start = actions_.back().starts_step;
        journal_.erase(key_in(Table::Actions, first_id_ + actions_.size() - 1));
    }
    --redo_steps_;
}

void UndoHistory::clear() {
    while (undo_steps_ > 0) drop_oldest_step();
    while (redo_steps_ > 0) drop_farthest_redo();
}

void UndoHistory::set_limit(std::uint64_t steps) {
    limit_ = steps;
    while (undo_steps_ > limit_) drop_oldest_step();
    while (undo_steps_ + redo_steps_ > limit_) drop_farthest_redo();
}

void UndoHistory::exchange_shape(std::size_t position) {
    auto* const change = std::get_if<ShapeAction>(&actions_[position].change);
    if (change == nullptr || (change->is_modify && !edits_.shape(change->order))) return;
    change->other = edits_.exchange_shape(change->order, change->other);
    journal_.put_action(first_id_ + position, actions_[position], false);
}

// Chunks are worked out first, since only that can fail.
void UndoHistory::move_to(std::size_t target) {
    const bool is_undo = target < done_;
    const std::size_t count = is_undo ? done_ - target : target - done_;
    const auto position = [&](std::size_t n) { return is_undo ? done_ - 1 - n : done_ + n; };
    std::map<std::array<std::int32_t, 3>, ChunkPtr> chunks;
    for (std::size_t n = 0; n < count; ++n) {
        const auto* const change = std::get_if<ChunkAction>(&actions_[position(n)].change);
        if (change == nullptr) continue;
        const Vec3i& at = change->after->summary.position;
        const auto [entry, is_first] = chunks.try_emplace({at.x, at.y, at.z});
        entry->second = chunk_after(*change, is_undo,
                                    is_first ? edits_.layer().chunk_at(at) : entry->second, edits_);
    }
    for (const auto& [at, chunk] : chunks) edits_.set_chunk({at[0], at[1], at[2]}, chunk);
    for (std::size_t n = 0; n < count; ++n) exchange_shape(position(n));
    done_ = target;
    end_stroke();
}

std::size_t UndoHistory::undo(std::uint64_t steps) {
    const std::size_t count = std::min<std::uint64_t>(steps, undo_steps_);
    std::size_t target = done_;
    for (std::size_t left = count; left > 0;) left -= actions_[--target].starts_step ? 1 : 0;
    move_to(target);
    undo_steps_ -= count;
    redo_steps_ += count;
    return count;
}

std::size_t UndoHistory::redo(std::uint64_t steps) {
    const std::size_t count = std::min<std::uint64_t>(steps, redo_steps_);
    std::size_t target = done_;
    for (std::size_t left = count; left > 0;) {
        ++target;
        left -= target == actions_.size() || actions_[target].starts_step ? 1 : 0;
    }
    move_to(target);
    undo_steps_ += count;
    redo_steps_ -= count;
    return count;
}

}  // namespace karst
