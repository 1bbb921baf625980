#pragma once

#include <map>

#include "model/document.h"
#include "model/workspace.h"

namespace karst::studio {

struct ProjectOptions {
    Path workspace_root;
    std::string generator;  ///< See `LoadOptions`.

    Simd simd = Simd::Auto;
    std::function<void(World&)> adjust;  ///< Optional; it sees the world as it was read.
};

/// A document with its files. The user's files change only on `save`; until then the work is kept
/// in a workspace. Its functions throw `Error`, and leave the files as they were.
class Project {
public:
    /// Without `source.edits`, it takes the world's name with `.karst`, if there is such a file.
    Project(Source source, const ProjectOptions& options);
    Project(const ProjectOptions& options, const Recovery& recovery);

    [[nodiscard]] Document& document() { return *document_; }
    [[nodiscard]] const Document& document() const { return *document_; }
    [[nodiscard]] const Source& source() const { return source_; }
    [[nodiscard]] std::string name() const;
    [[nodiscard]] bool is_dirty() const { return document_->revision() != saved_revision_; }
    [[nodiscard]] bool needs_file_name() const {
        return source_.world.empty() || source_.is_template;
    }

    /// Writes the world, if it has changed, and the edits, if there are any.
    void save();
    /// The edits go beside it.
    void save_as(const Path& world);
    void save_edits_as(const Path& edits);
    /// Lets the project close without leaving anything to recover.
    void abandon();

    /// Whether the world's file has changed while there are unsaved changes to the world here.
    [[nodiscard]] bool has_conflict() const { return has_conflict_; }
    /// As a step that can be undone.
    void reload();
    void keep_own_world() { has_conflict_ = false; }

    /// Call it each frame: it compiles, keeps unsaved work and watches the file.
    void poll(double seconds);
    /// What happened since the last call, ready to show.
    [[nodiscard]] std::vector<std::string> take_notices() { return std::exchange(notices_, {}); }

private:
    using Stamp = std::pair<std::filesystem::file_time_type, std::uintmax_t>;
    using Head = std::map<std::uint64_t, Bytes>;

    [[nodiscard]] World read_world();
    [[nodiscard]] Stamp world_stamp() const;
    void write_world(const Path& file);
    void write_edits(const Path& file, bool may_replace);
    void note_saved();
    void check_file();

    Source source_;
    ProjectOptions options_;
    std::vector<std::string> notices_;
    Workspace workspace_;
    std::unique_ptr<Document> document_;

    Stamp stamp_;
    std::optional<Head> edits_head_;  ///< Shows if another program has written to that file.
    std::uint64_t saved_revision_ = 1;
    std::uint64_t saved_world_revision_ = 1;
    std::uint64_t kept_revision_ = 0;  ///< Of the world in the workspace.
    double since_check_ = 0;
    bool has_conflict_ = false;
};

}  // namespace karst::studio
