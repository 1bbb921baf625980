#pragma once

#include "sculpt/edit_list.h"
#include "sculpt/overlay_edit.h"

namespace karst {

/// Steps that can be undone and redone, as one run of actions. Each change goes to the journal too.
class UndoHistory {
public:
    /// Takes the actions out of `saved`.
    UndoHistory(SavedEdits& saved, EditList& edits, Journal& journal);

    /// Adds the actions of one edit, which has been made, and drops what could be redone.
    void record(std::span<const Action> actions);

    /// By their positions in the history, actions with other versions of their chunks.
    using Amendments = std::vector<std::pair<std::size_t, ChunkAction>>;
    /// An overlay edit that bypasses the history is made in the history's own versions of its
    /// chunks too, or undoing would lose it. `made` is what it does to the current ones. This
    /// changes nothing yet, and throws if paging fails.
    [[nodiscard]] Amendments amendments_for(const OverlayEdit& edit,
                                            std::span<const ChunkAction> made) const;
    void amend(const Amendments& amendments);

    void begin_stroke();
    void end_stroke();

    /// Each gives the number of steps that it took. If paging fails, it throws and changes nothing.
    std::size_t undo(std::uint64_t steps);
    std::size_t redo(std::uint64_t steps);

    void clear();
    void set_limit(std::uint64_t steps);

    [[nodiscard]] std::size_t undo_steps() const { return undo_steps_; }
    [[nodiscard]] std::size_t redo_steps() const { return redo_steps_; }
    [[nodiscard]] std::uint64_t limit() const { return limit_; }
    void describe(SaveHeader& header) const;

private:
    enum class Stroke : std::uint8_t { None, Empty, Started };

    [[nodiscard]] bool extend_stroke(const Action& action);
    void drop_oldest_step();
    void drop_farthest_redo();
    /// Undoes or redoes the actions between `done_` and `target`.
    void move_to(std::size_t target);
    void exchange_shape(std::size_t position);

    std::deque<Action> actions_;
    std::uint64_t first_id_;
    std::size_t done_;
    std::uint64_t limit_;
    std::size_t undo_steps_ = 0;
    std::size_t redo_steps_ = 0;
    Stroke stroke_ = Stroke::None;
    /// By the id of each chunk that the open stroke made, that of its action.
    std::unordered_map<std::uint64_t, std::uint64_t> stroke_chunks_;
    EditList& edits_;
    Journal& journal_;
};

}  // namespace karst
