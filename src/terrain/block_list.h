#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "terrain/block_builder.h"

namespace karst {

/// The blocks of a scene, one for each leaf. Immutable; one that differs in a few blocks shares
/// the rest, so an edit costs nothing for the size of the view.
class BlockList {
public:
    BlockList() = default;
    explicit BlockList(std::vector<Block> blocks);

    [[nodiscard]] const Block& operator[](std::size_t position) const;

    /// With `blocks` at these ascending positions.
    [[nodiscard]] BlockList with(std::span<const std::size_t> positions,
                                 std::span<const Block> blocks) const;

    /// No block of this LOD has a larger `largest_sample`.
    [[nodiscard]] float largest_sample(int lod) const { return largest_samples_[lod]; }

private:
    static constexpr std::size_t kPageSize = 32;
    using Page = std::vector<Block>;

    void note(const Block& block);

    std::shared_ptr<const std::vector<Block>> first_;
    /// By number: the pages that have changed since, or null.
    std::vector<std::shared_ptr<const Page>> pages_;
    std::array<float, 24> largest_samples_{};
};

}  // namespace karst
