// Takes the meshing of 256^3 cells apart, and prints JSON: how long the mesher alone takes, and how
// often noise is evaluated against how often it must be.
// Usage: karst_region_bench WORLD X Y Z, where the last three are the lowest corner, in voxels.

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <deque>
#include <stdexcept>
#include <string>

#include "field/view.h"
#include "karst/world_file.h"
#include "mesh/smooth_mesher.h"
#include "voxels/column_sampler.h"

namespace karst {
namespace {

constexpr int kBlocks = 8;
constexpr int kCells = 32;
constexpr std::size_t kSide = kBlocks * kCells + 3;

struct Tally {
    std::size_t points = 0;
    std::size_t boxes = 0;
};

/// Counts every lane that another kernel computes, padding included.
class CountingKernel final : public TypedKernel<CountingKernel> {
public:
    CountingKernel(const Kernel& inner, Tally& tally) : inner_(inner), tally_(tally) {}

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        tally_.points += batch.count;
        inner_.evaluate(batch);
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        tally_.boxes += batch.count;
        inner_.bound(batch);
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override { return inner_.glsl(out); }
    [[nodiscard]] int cost() const override { return inner_.cost(); }

private:
    const Kernel& inner_;
    Tally& tally_;
};

/// Calls `visit` for each block, once the sampler has started on its column.
template <class Visit>
void for_each_block(const Field& field, const SampleRequest& request, const Vec3l& corner,
                    Visit&& visit) {
    const auto sampler = std::make_unique<ColumnSampler<float>>(field.info().simd);
    for (std::int64_t at = 0; at < std::int64_t{kBlocks} * kBlocks; ++at) {
        std::array<Extent, kBlocks> column;
        for (int y = 0; y < kBlocks; ++y)
            column[y] = {corner + Vec3l{at % kBlocks, y, at / kBlocks} * std::int64_t{kCells},
                         {kCells, kCells, kCells}};
        sampler->start(request, column);
        for (std::size_t block = 0; block < kBlocks; ++block) visit(*sampler, block);
    }
}

/// The distinct samples that vertices and normals read.
class Reads {
public:
    void add(const RowMasks& wanted, const Vec3l& first) {
        for (int row = 0; row < kMaxLayer; ++row) {
            for (std::uint64_t mask = wanted[row]; mask != 0; mask &= mask - 1) {
                const std::size_t column =
                    (first.z + row % kMaxSide) * kSide + first.x + std::countr_zero(mask);
                columns_[column] = samples_[column * kSide + first.y + row / kMaxSide] = true;
            }
        }
    }

    /// Each kernel of the tape once for each sample, or each column if it does not depend on y.
    [[nodiscard]] std::ptrdiff_t floor_of(const Tape& tape) const {
        const std::array counts = {std::ranges::count(columns_, true),
                                   std::ranges::count(samples_, true)};
        std::vector<bool> reads_y;
        std::ptrdiff_t floor = 0;
        for (const Instruction& step : tape.code) {
            reads_y.push_back((step.op == Op::Input && step.index == kInputY) ||
                              std::ranges::any_of(step.arguments(),
                                                  [&](ValueId id) -> bool { return reads_y[id]; }));
            if (step.kernel != nullptr) floor += counts[reads_y.back() ? 1 : 0];
        }
        return floor;
    }

private:
    std::vector<bool> samples_ = std::vector<bool>(kSide * kSide * kSide);
    std::vector<bool> columns_ = std::vector<bool>(kSide * kSide);
};

void count_noise(const Field& field, const Vec3l& corner) {
    Tally tally;
    Tape tape = view_of(field).program.sdf;
    std::deque<CountingKernel> counters;
    for (Instruction& step : tape.code) {
        if (step.kernel != nullptr) step.kernel = &counters.emplace_back(*step.kernel, tally);
    }
    const World& world = field.world();
    const SampleRequest request{&tape, world.voxel_size, world.optimizations,
                                world.optimizations.sdf_clip_threshold * world.voxel_size};
    const auto grid = std::make_unique<SampleGrid>();
    const auto mesher = std::make_unique<SmoothMesher>(field.info().simd);
    Reads reads;
    for_each_block(field, request, corner, [&](ColumnSampler<float>& sampler, std::size_t block) {
        if (sampler.content(block) != Content::Unknown) return;
        sampler.find_signs(block, *grid);
        if (!mesher->connect(*grid)) return;
        sampler.complete(mesher->wanted());
        reads.add(mesher->wanted(), grid->extent.first - corner);
    });
    fmt::print(R"("noise_points": {}, "noise_boxes": {}, "noise_floor": {}, )", tally.points,
               tally.boxes, reads.floor_of(tape));
}

/// From every block's values alone, so it includes finding their signs.
std::size_t mesh_dense(std::deque<SampleGrid>& grids, Simd simd) {
    const auto mesher = std::make_unique<SmoothMesher>(simd);
    const FindSolid find_solid = solid_finder(simd);
    std::vector<Mesh> meshes;
    std::size_t triangles = 0;
    for (SampleGrid& grid : grids) {
        for (int y = 1; y <= kCells + 1; ++y)
            find_solid(&grid.values[grid.index(0, y, 1)], grid.size.x, kCells + 1,
                       &grid.solid[row_of(y, 1)]);
        if (!mesher->connect(grid)) continue;
        mesher->place_vertices(grid, {}, meshes.emplace_back());
        triangles += meshes.back().indices.size() / 3;
    }
    return triangles;
}

void time_mesher(const Field& field, const Vec3l& corner) {
    const SampleRequest request{&view_of(field).program.sdf, field.world().voxel_size,
                                Optimizations::plain()};
    std::deque<SampleGrid> grids;
    for_each_block(field, request, corner, [&](ColumnSampler<float>& sampler, std::size_t block) {
        sampler.find_signs(block, grids.emplace_back());
    });
    std::chrono::duration<double, std::milli> best{1e9};
    std::size_t triangles = 0;
    for (int run = 0; run < 7; ++run) {
        const auto start = std::chrono::steady_clock::now();
        triangles = mesh_dense(grids, field.info().simd);
        best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
    }
    fmt::print(R"("mesher_ms": {:.2f}, "triangles": {})", best.count(), triangles);
}

}  // namespace
}  // namespace karst

int main(int argc, char** argv) try {
    if (argc != 5) throw std::invalid_argument("usage: karst_region_bench WORLD X Y Z");
    const karst::Field field(karst::load_world(argv[1]).world);
    if (field.world().precision != karst::Precision::Single)
        throw std::invalid_argument("the world must be of single precision");
    const karst::Vec3l corner{std::stoll(argv[2]), std::stoll(argv[3]), std::stoll(argv[4])};
    fmt::print("{{");
    karst::count_noise(field, corner);
    karst::time_mesher(field, corner);
    fmt::print("}}\n");
} catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
}
