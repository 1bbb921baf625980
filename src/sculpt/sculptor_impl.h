#pragma once

#include "sculpt/chunk_drafts.h"
#include "sculpt/generated_blocks.h"
#include "sculpt/undo_history.h"

namespace karst {

/// Claims a writable storage for as long as it lives.
class WritingClaim {
public:
    explicit WritingClaim(Storage* storage)
        : storage_(storage != nullptr && storage->is_writable() ? storage : nullptr) {
        if (storage_ != nullptr) storage_->begin_writing();
    }
    WritingClaim(const WritingClaim&) = delete;
    WritingClaim& operator=(const WritingClaim&) = delete;
    ~WritingClaim() {
        if (storage_ != nullptr) storage_->end_writing();
    }

    [[nodiscard]] bool holds() const { return storage_ != nullptr; }

private:
    Storage* storage_;
};

/// Joins the edit list, its history and its save. `Sculptor` adds only the short forms.
class Sculptor::Impl {
public:
    Impl(const Field& world, std::shared_ptr<Storage> storage, const SaveOptions& options);

    /// Gives the order of a kept shape that it added, or the steps of an undo or redo.
    std::uint64_t apply(const Edit& edit);
    void set_world(const Field& world);
    /// The order of a shape that is there now.
    [[nodiscard]] std::optional<Order> find(ShapeId id) const;

    [[nodiscard]] const Field& field() const { return field_; }
    [[nodiscard]] const EditList& edits() const { return edits_; }
    [[nodiscard]] const UndoHistory& history() const { return history_; }
    [[nodiscard]] const ChunkPool& pool() const { return *pool_; }
    [[nodiscard]] std::uint64_t revision() const { return revision_; }
    [[nodiscard]] SaveWriter* writer() const { return writer_.get(); }  ///< Null without a save.
    [[nodiscard]] BlockCache& block_cache() { return block_cache_; }

private:
    std::uint64_t perform(const Shape& shape);
    std::uint64_t perform(const Brush& brush);
    std::uint64_t perform(const edits::Modify& modify);
    std::uint64_t perform(const edits::Remove& remove);
    std::uint64_t perform(edits::Undo undo) { return history_.undo(undo.steps); }
    std::uint64_t perform(edits::Redo redo) { return history_.redo(redo.steps); }
    std::uint64_t perform(edits::BeginStroke);
    std::uint64_t perform(edits::EndStroke);
    std::uint64_t perform(edits::ClearHistory);
    std::uint64_t perform(edits::SetHistoryLimit limit);
    void commit(ChunkDrafts& drafts);
    [[nodiscard]] EditPlace next_place() const;
    [[nodiscard]] Order existing(ShapeId id) const;
    void submit();

    std::shared_ptr<Storage> storage_;
    WritingClaim claim_;
    std::shared_ptr<ChunkPool> pool_;
    Journal journal_;
    SavedEdits saved_;  ///< Emptied by the next two.
    EditList edits_;
    UndoHistory history_;
    Field field_;
    const Edit* edit_ = nullptr;   ///< The one being applied.
    std::vector<Action> actions_;  ///< Its actions.
    std::uint64_t revision_ = 0;
    std::unique_ptr<SaveWriter> writer_;
    std::unique_ptr<GeneratedBlocks> generated_;
    BlockCache block_cache_;
};

}  // namespace karst
