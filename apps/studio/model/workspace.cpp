#include "model/workspace.h"

#include <fmt/core.h>

#include <cstdlib>
#include <fstream>
#include <random>
#include <set>

#include "karst/error.h"
#include "karst/save_file.h"
#include "karst/world_file.h"

namespace karst::studio {
namespace {

constexpr const char* kWorldFile = "world.json";
constexpr const char* kEditsFile = "edits.karst";
/// It is there only while there is unsaved work, and holds the `Source`, a member to a line.
constexpr const char* kMarkerFile = "unsaved";

/// A running editor's sculptor holds the writer's lock.
bool is_in_use(const Path& folder) {
    try {
        const std::shared_ptr<Storage> edits = open_save_file(folder / kEditsFile);
        edits->begin_writing();
        edits->end_writing();
        return false;
    } catch (const Error&) {
        return true;
    }
}

}  // namespace

std::string text_of(const Path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

Path path_of(std::string_view text) { return std::u8string(text.begin(), text.end()); }

void copy_records(Storage& from, Storage& to) {
    std::vector<RecordChange> changes;
    for (int number = 0; number < 256; ++number) {
        const auto table = static_cast<std::uint8_t>(number);
        const std::vector<std::uint64_t> ids = to.ids(table);
        std::set<std::uint64_t> unmatched(ids.begin(), ids.end());
        from.read_all(table, [&](std::uint64_t id, std::span<const std::byte> value) {
            Bytes bytes(value.begin(), value.end());
            if (unmatched.erase(id) == 0 || to.read({table, id}) != bytes)
                changes.push_back({{table, id}, std::move(bytes)});
        });
        for (const std::uint64_t id : unmatched) changes.push_back({{table, id}, std::nullopt});
    }
    to.begin_writing();
    try {
        to.commit(changes);
    } catch (...) {
        to.end_writing();
        throw;
    }
    to.end_writing();
}

Workspace::Workspace(const Path& root) {
    try {
        std::random_device random;
        folder_ = root / fmt::format("{:08x}{:08x}", random(), random());
        std::filesystem::create_directories(folder_);
        edits_ = open_save_file(folder_ / kEditsFile);
    } catch (const std::exception& error) {
        folder_.clear();
        edits_ = make_memory_storage();
        problem_ = fmt::format("Unsaved work would not survive a crash: {}", error.what());
    }
}

Workspace::Workspace(const Recovery& recovery)
    : folder_(recovery.folder), edits_(open_save_file(folder_ / kEditsFile)) {}

Workspace::~Workspace() {
    edits_.reset();
    std::error_code ignored;
    if (!folder_.empty() && !std::filesystem::exists(folder_ / kMarkerFile, ignored))
        std::filesystem::remove_all(folder_, ignored);
}

std::vector<Recovery> Workspace::abandoned(const Path& root) {
    std::vector<Recovery> found;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(root, ignored)) {
        std::ifstream marker(entry.path() / kMarkerFile);
        std::string world, edits, kind;
        if (!std::getline(marker, world) || !std::getline(marker, edits) ||
            !std::getline(marker, kind) || is_in_use(entry.path()))
            continue;
        found.push_back({entry.path(), {path_of(world), path_of(edits), kind == "template"}});
    }
    return found;
}

void Workspace::discard(const Recovery& recovery) {
    std::error_code ignored;
    std::filesystem::remove_all(recovery.folder, ignored);
}

World Workspace::kept_world() const { return load_world(folder_ / kWorldFile).world; }

void Workspace::keep(const World& world, const Source& source) {
    if (folder_.empty()) return;
    save_world(world, folder_ / kWorldFile);
    if (std::filesystem::exists(folder_ / kMarkerFile)) return;
    std::ofstream marker(folder_ / kMarkerFile);
    marker << text_of(source.world) << '\n'
           << text_of(source.edits) << '\n'
           << (source.is_template ? "template" : "file") << '\n';
    if (!marker.flush()) throw Error(fmt::format("{}: cannot write there", text_of(folder_)));
}

void Workspace::mark_saved() {
    std::error_code ignored;
    if (!folder_.empty()) std::filesystem::remove(folder_ / kMarkerFile, ignored);
}

Path default_workspace_root() {
    for (const char* const name : {"XDG_STATE_HOME", "LOCALAPPDATA"}) {
        const char* const folder = std::getenv(name);
        if (folder != nullptr && *folder != 0) return Path(folder) / "karst";
    }
    const char* const home = std::getenv("HOME");
    return (home != nullptr ? Path(home) / ".local" / "state"
                            : std::filesystem::temp_directory_path()) /
           "karst";
}

}  // namespace karst::studio
