#pragma once

#include "detail/plan.h"

namespace karst {

/// Throws `Error`, naming the setting at fault.
void check_detail_options(const DetailOptions& options, const Field& field);

/// What a map read of the field: no edit outside the box, or of larger values only, changes it.
struct DetailFootprint {
    Box box;
    float largest_sample = 0;
};

/// The making of one map, in slices, so that a worker can turn to other jobs in between.
class DetailBake {
public:
    /// The arguments were checked, and `mesh` is plain triangles.
    DetailBake(const Field& field, const Mesh& mesh, int block_size, const DetailOptions& options);

    /// Computes some more texels, or all of them on a backend, and tells whether that was the last.
    bool advance();

    // Once it is finished.
    [[nodiscard]] DetailMap take_map() { return std::move(map_); }
    [[nodiscard]] const DetailFootprint& footprint() const { return footprint_; }

private:
    void store(std::span<const std::uint32_t> texels);

    DetailPlan plan_;
    DetailMap map_;
    DetailFootprint footprint_;
    std::shared_ptr<DetailBackend> backend_;
    std::size_t stored_ = 0;
};

}  // namespace karst
