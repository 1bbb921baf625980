#pragma once

#include <memory>
#include <vector>

#include "terrain/block_builder.h"
#include "terrain/step.h"

namespace karst {

/// Builds one scene after another, each from the one before. Only `run` may be called by several
/// threads at once.
class SceneBuilder {
public:
    explicit SceneBuilder(TerrainOptions options) : options_(std::move(options)) {}

    /// Chooses the next scene, and gives the jobs that it needs. If the last one was not committed,
    /// it is dropped, and its blocks are used where they fit.
    [[nodiscard]] std::span<const ColumnJob> plan(const DemandPtr& demand);

    /// Gives the number of blocks that it meshed.
    std::uint64_t run(const ColumnJob& job);

    /// After all jobs have run.
    [[nodiscard]] Step commit();

private:
    struct Draft {
        DemandPtr demand;
        Scene scene;
        std::vector<Block> blocks;  ///< The scene's, or only those that edits have outdated.
        std::vector<std::size_t> positions;  ///< Those of the latter among the leaves.
        bool has_only_edits = false;
        bool is_complete = true;
    };

    [[nodiscard]] Layout choose_layout(const Demand& demand, bool& is_complete) const;
    [[nodiscard]] bool may_sketch(const Demand& demand) const;
    void plan_edits(Draft& draft) const;
    void plan_view(Draft& draft, const Scene* unfinished) const;
    void commit_edits(Draft& draft, Step& step);
    void commit_view(Draft& draft, Step& step);
    void describe(Block& block, const Block* before, Step& step);

    TerrainOptions options_;
    std::shared_ptr<const Scene> scene_;

    std::unique_ptr<Draft> draft_;
    std::vector<ColumnJob> jobs_;
    std::uint64_t last_id_ = 0;
    std::uint64_t restarts_ = 0;
    std::uint64_t upheavals_ = 0;  ///< Of the demand for `scene_`, like the next.
    std::uint64_t view_revision_ = 0;
    int incomplete_scenes_ = 0;  ///< In a row, up to `scene_`.
};

}  // namespace karst
