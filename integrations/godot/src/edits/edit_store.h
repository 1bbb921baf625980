#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "karst/sculptor.h"

namespace karst::godot {

/// A terrain's edits, and the place where they are kept: a save file, the scene, or only memory.
class EditStore {
public:
    struct Source {
        Bytes level;            ///< See level_edits.h. A new save starts from these.
        std::string save_path;  ///< One of Godot's; empty for none.
        bool accepts_other_world = false;
        std::size_t history_limit = 100;
        bool is_level_editor = false;  ///< Then edits change the level, and no save is opened.
    };

    /// If the source cannot be opened, it is left as it is and `problem` says why. A game can then
    /// go on editing in memory; the level editor cannot, as that would replace the level.
    EditStore(const Field& world, const Source& source);

    [[nodiscard]] const Field& field() const { return sculptor_.field(); }
    [[nodiscard]] const Sculptor& sculptor() const { return sculptor_; }
    [[nodiscard]] bool has_edits() const;
    [[nodiscard]] bool has_opened() const { return open_error_.empty(); }
    [[nodiscard]] bool has_save() const { return !save_path_.empty(); }

    void set_world(const Field& world);
    void set_history_limit(std::size_t steps);

    /// Runs `change` on the sculptor, as the last edit.
    template <class Change>
    void change(const Change& change) {
        require_editable();
        Field before = field();
        change(sculptor_);
        last_change_.emplace(std::move(before), field());
        last_edit_.reset();
    }
    std::optional<ShapeId> apply(Edit edit);
    [[nodiscard]] const std::optional<Edit>& last_edit() const { return last_edit_; }
    /// The fields before and after it.
    [[nodiscard]] const std::optional<std::pair<Field, Field>>& last_change() const {
        return last_change_;
    }

    /// Why edits are not being kept just now, or empty.
    [[nodiscard]] std::string problem() const;
    [[nodiscard]] bool is_saved() const;
    /// Throws `gd::Failure` unless every edit is in the save.
    void flush();
    /// The same, but a save that never opened has nothing to lose.
    void flush_before_closing() {
        if (has_opened()) flush();
    }

    /// The level with the edits made since; nothing if there are none, or if they go to a save.
    [[nodiscard]] std::optional<Bytes> changed_level();

private:
    [[nodiscard]] Sculptor open(const Field& world, const Source& source);
    void require_editable() const;

    bool is_level_editor_;
    std::string save_path_;
    std::string open_error_;
    std::shared_ptr<Storage> level_;
    Sculptor sculptor_;

    std::optional<Edit> last_edit_;
    std::optional<std::pair<Field, Field>> last_change_;
    std::optional<Bytes> packed_level_;
    std::uint64_t packed_revision_ = 0;
};

}  // namespace karst::godot
