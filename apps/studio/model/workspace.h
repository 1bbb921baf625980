#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "karst/storage.h"
#include "karst/world.h"

namespace karst::studio {

using Path = std::filesystem::path;

/// Makes `to` hold the records of `from`, in one commit.
void copy_records(Storage& from, Storage& to);

/// What a project was opened from.
struct Source {
    Path world;  ///< Empty for a new one.
    Path edits;  ///< Empty until there is a file for them.
    /// An example or a Godot resource: saving asks for another file.
    bool is_template = false;

    friend bool operator==(const Source&, const Source&) = default;
};

/// Work that an editor left unsaved when it stopped.
struct Recovery {
    Path folder;
    Source source;
};

/// A folder in which one open project keeps its work as it goes, so that a crash loses none.
class Workspace {
public:
    /// A new one under `root`. If that cannot be written, it works in memory and `problem` says so.
    explicit Workspace(const Path& root);
    explicit Workspace(const Recovery& recovery);
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    /// Removes the folder, unless it has unsaved work.
    ~Workspace();

    /// Those under `root` that no running editor has.
    [[nodiscard]] static std::vector<Recovery> abandoned(const Path& root);
    static void discard(const Recovery& recovery);

    [[nodiscard]] const std::shared_ptr<Storage>& edits() const { return edits_; }
    [[nodiscard]] const std::string& problem() const { return problem_; }
    [[nodiscard]] World kept_world() const;

    /// Marks the work as unsaved. Throws `Error`.
    void keep(const World& world, const Source& source);
    void mark_saved();

private:
    Path folder_;
    std::shared_ptr<Storage> edits_;
    std::string problem_;
};

/// Where the user's system keeps the state of programs.
[[nodiscard]] Path default_workspace_root();

[[nodiscard]] std::string text_of(const Path& path);
[[nodiscard]] Path path_of(std::string_view text);

}  // namespace karst::studio
