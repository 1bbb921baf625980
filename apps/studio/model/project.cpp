#include "model/project.h"

#include <fmt/core.h>

#include <fstream>
#include <sstream>

#include "karst/error.h"
#include "karst/save_file.h"
#include "karst/world_file.h"
#include "model/graph_layout.h"

namespace karst::studio {
namespace {

namespace fs = std::filesystem;

constexpr double kSecondsBetweenChecks = 0.5;

World level_ground() {
    return {.generator = Graph{
                {{"ground", "SdfPlane"}, {"out", "OutputSDF", {{"sdf", std::string("ground")}}}}}};
}

Path edits_beside(Path world) { return world.replace_extension(".karst"); }

bool is_there(const Path& file) {
    std::error_code ignored;
    return !file.empty() && fs::exists(file, ignored);
}

/// A save's first table changes with every edit.
std::map<std::uint64_t, Bytes> head_of(Storage& storage) {
    std::map<std::uint64_t, Bytes> head;
    storage.read_all(0, [&](std::uint64_t id, std::span<const std::byte> value) {
        head[id].assign(value.begin(), value.end());
    });
    return head;
}

bool may_have_comments(const Path& file) {
    std::ostringstream text;
    text << std::ifstream(file, std::ios::binary).rdbuf();
    return text.view().find("//") != std::string::npos ||
           text.view().find("/*") != std::string::npos;
}

}  // namespace

Project::Project(Source source, const ProjectOptions& options)
    : source_(std::move(source)), options_(options), workspace_(options.workspace_root) {
    for (Path* const path : {&source_.world, &source_.edits}) {
        if (!path->empty()) *path = fs::absolute(*path).lexically_normal();
    }
    source_.is_template |=
        source_.world.extension() == ".tres" || source_.world.extension() == ".tscn";
    if (source_.edits.empty() && !needs_file_name()) source_.edits = edits_beside(source_.world);
    World world = read_world();
    if (options.adjust) options.adjust(world);
    edits_head_.emplace();
    if (is_there(source_.edits)) {
        const std::shared_ptr<Storage> file = open_save_file(source_.edits, SaveAccess::ReadOnly);
        edits_head_ = head_of(*file);
        copy_records(*file, *workspace_.edits());
    }
    // Changing the graph under the edits is what an editor is for, so it only warns.
    try {
        document_ = std::make_unique<Document>(world, workspace_.edits(), false, options.simd);
    } catch (const Error&) {
        document_ = std::make_unique<Document>(world, workspace_.edits(), true, options.simd);
        notices_.push_back(fmt::format("{} was sculpted on other terrain than this world's.",
                                       text_of(source_.edits.filename())));
    }
    if (!workspace_.problem().empty()) notices_.push_back(workspace_.problem());
}

Project::Project(const ProjectOptions& options, const Recovery& recovery)
    : source_(recovery.source),
      options_(options),
      workspace_(recovery),
      document_(std::make_unique<Document>(workspace_.kept_world(), workspace_.edits(), true,
                                           options.simd)),
      stamp_(world_stamp()),
      saved_revision_(0),
      saved_world_revision_(0) {}

std::string Project::name() const {
    return source_.world.empty() ? "Untitled" : text_of(source_.world.filename());
}

Project::Stamp Project::world_stamp() const {
    std::error_code ignored;
    return {fs::last_write_time(source_.world, ignored), fs::file_size(source_.world, ignored)};
}

World Project::read_world() {
    stamp_ = world_stamp();
    LoadedWorld loaded = source_.world.empty() ? LoadedWorld{level_ground()}
                                               : load_world(source_.world, {options_.generator});
    notices_.insert(notices_.end(), loaded.warnings.begin(), loaded.warnings.end());
    if (auto* const graph = std::get_if<Graph>(&loaded.world.generator)) place_new_nodes(*graph);
    return std::move(loaded.world);
}

void Project::write_world(const Path& file) {
    if (is_there(file) && may_have_comments(file)) {
        const Path backup = Path(file) += ".bak";
        std::error_code error;
        fs::copy_file(file, backup, fs::copy_options::overwrite_existing, error);
        if (error) throw Error(fmt::format("{}: {}", text_of(backup), error.message()));
        notices_.push_back(
            fmt::format("Comments are not saved; {} still has them.", text_of(backup.filename())));
    }
    save_world(document_->world(), file);
}

void Project::write_edits(const Path& file, bool may_replace) {
    document_->poll(true);
    document_->flush();
    const Sculptor& sculptor = document_->sculptor();
    const SculptStatistics edits = sculptor.statistics();
    if (!is_there(file) &&
        edits.shapes + edits.chunks + sculptor.undo_steps() + sculptor.redo_steps() == 0)
        return;
    const std::shared_ptr<Storage> target = open_save_file(file);
    if (!may_replace && edits_head_ && head_of(*target) != *edits_head_) {
        throw Error(
            fmt::format("{}: another program has changed it since it was opened; save the "
                        "edits under another name",
                        text_of(file)));
    }
    copy_records(*workspace_.edits(), *target);
    edits_head_ = head_of(*target);
}

void Project::note_saved() {
    stamp_ = world_stamp();
    saved_revision_ = document_->revision();
    saved_world_revision_ = document_->world_revision();
    has_conflict_ = false;
    abandon();
}

void Project::save() {
    if (needs_file_name()) throw Error("the world has no file yet");
    document_->end_gesture();
    write_edits(source_.edits, false);
    if (document_->world_revision() != saved_world_revision_ || !is_there(source_.world))
        write_world(source_.world);
    note_saved();
}

void Project::save_as(const Path& world) {
    const Path file = fs::absolute(world).lexically_normal();
    if (file.extension() == ".tres" || file.extension() == ".tscn" || file.extension() == ".karst")
        throw Error(fmt::format("{}: a world is saved as .json", text_of(file)));
    const bool has_own_edits = needs_file_name() && !source_.edits.empty();
    const Path edits = has_own_edits ? source_.edits : edits_beside(file);
    document_->end_gesture();
    write_edits(edits, edits != source_.edits);
    write_world(file);
    source_ = {file, edits};
    note_saved();
}

void Project::save_edits_as(const Path& edits) {
    write_edits(edits, true);
    source_.edits = fs::absolute(edits).lexically_normal();
    if (document_->world_revision() == saved_world_revision_)
        saved_revision_ = document_->revision();
    abandon();
}

void Project::abandon() {
    workspace_.mark_saved();
    kept_revision_ = 0;
}

void Project::reload() {
    has_conflict_ = false;
    const bool was_dirty = is_dirty();
    const World world = read_world();
    document_->end_gesture();
    document_->change_world([&](World& own) { own = world; });
    saved_world_revision_ = document_->world_revision();
    if (!was_dirty) saved_revision_ = document_->revision();
    notices_.push_back(fmt::format("Reloaded {}.", name()));
}

void Project::check_file() {
    if (!is_there(source_.world) || world_stamp() == stamp_) return;
    stamp_ = world_stamp();
    has_conflict_ = document_->world_revision() != saved_world_revision_;
    if (!has_conflict_) reload();
}

void Project::poll(double seconds) {
    document_->poll();
    since_check_ += seconds;
    const bool is_newly_dirty = is_dirty() && kept_revision_ == 0;
    if (since_check_ < kSecondsBetweenChecks && !is_newly_dirty) return;
    since_check_ = 0;
    try {
        if (is_dirty() && kept_revision_ != document_->world_revision()) {
            kept_revision_ = document_->world_revision();
            workspace_.keep(document_->world(), source_);
        }
        check_file();
    } catch (const std::exception& error) {
        notices_.emplace_back(error.what());
    }
}

}  // namespace karst::studio
