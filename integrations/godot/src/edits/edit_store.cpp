#include "edits/edit_store.h"

#include <fmt/core.h>

#include "binding/types.h"
#include "convert/paths.h"
#include "edits/level_edits.h"
#include "karst/error.h"
#include "karst/save_file.h"

namespace karst::godot {
namespace {

// Godot's own history decides how far back the editor can go.
constexpr std::size_t kEditorHistory = 1'000'000;

// A designer changes the world beneath the level's edits at will.
const SaveOptions kLevelOptions{.saves_in_background = false, .accepts_other_generator = true};

Sculptor open_save(const Field& world, const EditStore::Source& source) {
    if (pack_path(source.save_path))
        throw Error("an exported game cannot write to res://; use user://");
    const std::filesystem::path file = disk_path(source.save_path);
    std::error_code ignored;  // Opening the file tells what is wrong.
    std::filesystem::create_directories(file.parent_path(), ignored);
    const std::shared_ptr<Storage> save = open_save_file(file);
    if (!source.level.empty() && !has_records(*save))
        copy_records(*as_starting_state(*unpack_level(source.level), world), *save);
    return Sculptor(world, save, {.accepts_other_generator = source.accepts_other_world});
}

}  // namespace

EditStore::EditStore(const Field& world, const Source& source)
    : is_level_editor_(source.is_level_editor),
      save_path_(is_level_editor_ ? "" : source.save_path),
      sculptor_(open(world, source)) {
    if (is_level_editor_) sculptor_.set_history_limit(kEditorHistory);
    set_history_limit(source.history_limit);
    packed_revision_ = sculptor_.revision();
}

Sculptor EditStore::open(const Field& world, const Source& source) {
    try {
        if (has_save()) return open_save(world, source);
    } catch (const std::exception& error) {
        open_error_ = fmt::format("Cannot open the save {}, so edits will not be kept: {}",
                                  save_path_, error.what());
        if (open_error_.find("different generator") != std::string::npos)
            open_error_ += ". To lay its edits on this world, turn on accepts_other_world";
    }
    try {
        level_ = unpack_level(source.level);
        return Sculptor(world, level_, kLevelOptions);
    } catch (const std::exception& error) {
        if (open_error_.empty())
            open_error_ = fmt::format("Cannot open the level's edits: {}", error.what());
    }
    level_.reset();
    return Sculptor(world);
}

bool EditStore::has_edits() const {
    const SculptStatistics statistics = sculptor_.statistics();
    return statistics.shapes + statistics.chunks != 0;
}

void EditStore::set_world(const Field& world) { sculptor_.set_world(world); }

void EditStore::set_history_limit(std::size_t steps) {
    if (!is_level_editor_ && steps != sculptor_.history_limit()) sculptor_.set_history_limit(steps);
}

void EditStore::require_editable() const {
    if (is_level_editor_ && !has_opened()) throw gd::Failure(gd::Status::CannotOpen, open_error_);
}

std::optional<ShapeId> EditStore::apply(Edit edit) {
    std::optional<ShapeId> id;
    change([&](Sculptor& sculptor) { id = sculptor.apply(edit); });
    last_edit_ = std::move(edit);
    return id;
}

std::string EditStore::problem() const {
    if (!has_opened() || !has_save()) return open_error_;
    const std::string error = sculptor_.save_status().error;
    if (error.empty()) return {};
    return fmt::format("Cannot write the save {}; the edits wait in memory: {}", save_path_, error);
}

bool EditStore::is_saved() const {
    return has_save() && has_opened() &&
           sculptor_.save_status().saved_revision == sculptor_.revision();
}

void EditStore::flush() {
    if (!has_save()) return;
    if (!has_opened()) throw gd::Failure(gd::Status::CannotOpen, open_error_);
    try {
        sculptor_.flush();
    } catch (const Error& error) {
        const std::string known = problem();
        throw gd::Failure(gd::Status::CannotWrite, known.empty() ? error.what() : known);
    }
}

std::optional<Bytes> EditStore::changed_level() {
    if (has_save() || !level_ || sculptor_.revision() == packed_revision_) return packed_level_;
    sculptor_.flush();
    packed_level_ = has_edits() ? pack_level(*as_starting_state(*level_, field())) : Bytes();
    packed_revision_ = sculptor_.revision();
    return packed_level_;
}

}  // namespace karst::godot
