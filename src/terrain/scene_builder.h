#pragma once

#include <optional>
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
    [[nodiscard]] std::span<const ColumnJob> plan(const Demand& demand);

    /// Gives the number of blocks that it meshed.
    std::uint64_t run(const ColumnJob& job);

    /// After all jobs have run.
    [[nodiscard]] Step commit();

private:
    struct Draft {
        Demand demand;
        Scene scene;
        std::vector<Block> blocks;  ///< One for each leaf.
        bool is_complete = false;
    };

    [[nodiscard]] Layout choose_layout(const Demand& demand, const TreeShape& shape,
                                       bool& is_complete) const;
    void describe(Block& block, const Block* before, Step& step);

    TerrainOptions options_;
    std::shared_ptr<const Scene> scene_;
    std::vector<Block> blocks_;  ///< Of `scene_`.
    std::optional<Draft> draft_;
    std::vector<ColumnJob> jobs_;
    std::uint64_t last_id_ = 0;
};

}  // namespace karst
