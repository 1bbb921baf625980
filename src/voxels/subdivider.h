#pragma once

#include <vector>

#include "karst/world.h"
#include "voxels/box_lanes.h"
#include "voxels/grid_filler.h"

namespace karst {

/// Up to this cost, computing whole rows beats picking out samples.
inline constexpr std::int64_t kCheapFormula = 16;

/// Finds the signs of one block's corners. Bounds decide ever smaller boxes, each with a
/// formula pruned for its surroundings, and only the corners that they leave open are computed.
template <class T>
class Subdivider {
public:
    /// All but `simd` must outlive it.
    Subdivider(Simd simd, const XzCache<T>& cache, GridFiller<T>& filler, BoxLanes<T>& lanes,
               Effort& effort);

    /// The filler has started on the grid, which is reset.
    void run(const Formula& formula, const Optimizations& options, SampleGrid& grid);

private:
    /// The state of one level of the subdivision, which stays while the levels below it work.
    struct Level {
        explicit Level(Simd simd) : evaluator(simd) {}

        [[nodiscard]] Chosen batch() const {
            return {{cubes.data(), cube_count}, {singles.data(), single_count}};
        }

        Evaluator<T> evaluator;
        Tape pruned;
        std::vector<const PlacedShape*> pruned_shapes;
        std::vector<ShapeEffect> effects;  ///< Of each shape of the formula, on the latest batch.
        std::array<Axis<T>, 3> lows{};     ///< Where each box starts along each axis.
        std::array<Axis<T>, 3> highs{};
        Vec3i counts;

        // The batch that is to be bounded next.
        std::array<Place, kCubesInBatch> cubes{};
        std::array<Place, kBatchSize> singles{};
        std::size_t cube_count = 0;
        std::size_t single_count = 0;

        // Its boxes that bounds left open.
        std::array<Place, kBatchSize> open{};
        std::array<std::uint16_t, kBatchSize> open_lanes{};
        std::size_t open_count = 0;
    };

    void lay_out(int level);
    void queue(const Formula& formula, int level, Place parent);
    void refine(const Formula& formula, int level);
    void bound_boxes(const Formula& formula, int level);
    void sort_boxes(const Formula& formula, int level);
    void bound_shapes(const Formula& formula, Level& state);
    [[nodiscard]] Formula prune(const Formula& formula, Level& state, LaneList lanes) const;
    void open_all(Level& state) const;
    void descend(const Formula& formula, int level, std::span<const Place> boxes);
    void fill_corners(const Formula& formula, std::span<const Place> boxes);

    [[nodiscard]] Level& at(int level) { return levels_[level - 1]; }

    const XzCache<T>& cache_;
    GridFiller<T>& filler_;
    BoxLanes<T>& lanes_;
    Effort& effort_;
    FindSigns<T> find_signs_;
    CarvingKernels<T> kernels_;
    std::vector<Level> levels_;
    Lanes<T> low_;  ///< With `high_`: the ranges that the shapes leave in the latest batch.
    Lanes<T> high_;
    /// Constant tapes, far in the air and deep in the ground: for where a shape decides all values.
    std::array<Tape, 2> stand_ins_;

    SampleGrid* grid_ = nullptr;
    Optimizations options_;
    bool is_cheap_ = false;
    BoxSet solid_boxes_;
    BoxSet open_boxes_;  ///< For a cheap formula.
    RowMasks wanted_;
    std::vector<Place> corners_;
};

}  // namespace karst
