// Voxel Tools' Spots: one ball in each cell of a grid, cut off at the cell's sides.

#include "base/glsl_writer.h"
#include "noise/checks.h"
#include "noise/noise.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/spots.cpp"
#include <hwy/foreach_target.h>

#include "noise/positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

template <std::size_t D>
class SpotsKernel final : public TypedKernel<SpotsKernel<D>> {
public:
    explicit SpotsKernel(const SpotsSettings& settings)
        : seed_(static_cast<std::uint32_t>(settings.seed)),
          cell_size_(settings.cell_size),
          jitter_(static_cast<float>(settings.jitter)) {}

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        Located located;
        locate(batch.in, batch.count, located);
        Lanes<float> spare;
        float* result = float_result(batch.out[0], spare);
        for (std::size_t i = 0; i < batch.count; i += kStep) {
            const CellPoint<D> point = load_point<D>(located.cells, i);
            Tuple<D> offset = spot_centre(point.primed);
            for (std::size_t axis = 0; axis < D; ++axis) {
                offset[axis] = (point.fraction[axis] - offset[axis]) * cell_size_;
            }
            store(inside(dot(offset, offset), load(&located.radius[i])), result + i);
        }
        deliver(result, batch.count, batch.out[0]);
    }

    /// Exact for a box in at most two cells along each axis.
    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        Located low, high;
        locate(batch.in_low, batch.count, low);
        locate(batch.in_high, batch.count, high);
        Lanes<float> borders, spare_low, spare_high;
        count_borders(batch, borders);
        float* result_low = float_result(batch.out_low[0], spare_low);
        float* result_high = float_result(batch.out_high[0], spare_high);
        Tuple<D> diagonal;
        for (Floats& side : diagonal) side = splat<Floats>(cell_size_);
        for (std::size_t i = 0; i < batch.count; i += kStep) {
            const Span squared =
                squared_distances(load_point<D>(low.cells, i), load_point<D>(high.cells, i));
            const Choice known = load(&borders[i]) <= 1;
            const Span radius = magnitude({load(&low.radius[i]), load(&high.radius[i])});
            store(inside(choose(known, squared.high, dot(diagonal, diagonal)), radius.low),
                  result_low + i);
            store(inside(choose(known, squared.low, floats(0)), radius.high), result_high + i);
        }
        deliver(result_low, batch.count, batch.out_low[0]);
        deliver(result_high, batch.count, batch.out_high[0]);
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return glsl_fill(
            "float value = karst_spots_$0d(p, $1, $2, $3);",
            {std::to_string(D), out.word(seed_), out.number(cell_size_), out.number(jitter_)});
    }

    [[nodiscard]] int cost() const override { return 12; }

private:
    struct Located {
        Cells cells;
        Lanes<float> radius;
    };

    static HWY_INLINE Floats inside(Floats squared_distance, Floats radius) {
        return choose(squared_distance < radius * radius, floats(1), floats(0));
    }

    /// A true division, so that a point on a cell's side falls where Voxel Tools puts it.
    template <class T>
    [[nodiscard]] HWY_INLINE Pack<T> in_cells(const T* coordinates) const {
        return clamp(load(coordinates), -kFarthest, kFarthest) / cell_size_;
    }

    template <class T>
    void locate(const std::array<const T*, 4>& in, std::size_t count, Located& located) const {
        for (std::size_t i = 0; i < count; i += kLanes<T>) {
            for (std::size_t axis = 0; axis < D; ++axis) {
                split(in_cells(in[axis] + i), axis, i, located.cells);
            }
            store_as_float(clamp(load(in[D] + i), -kFarthest, kFarthest), &located.radius[i]);
        }
    }

    /// The most cell borders that each box crosses on one axis. Indices wrap, so they cannot tell.
    template <class T>
    void count_borders(const BoxBatch<T>& batch, Lanes<float>& borders) const {
        for (std::size_t i = 0; i < batch.count; i += kLanes<T>) {
            Pack<T> most = hn::Zero(Tag<T>());
            for (std::size_t axis = 0; axis < D; ++axis) {
                most = hn::Max(most, hn::Floor(in_cells(batch.in_high[axis] + i)) -
                                         hn::Floor(in_cells(batch.in_low[axis] + i)));
            }
            store_as_float(most, &borders[i]);
        }
    }

    /// As a fraction of the cell.
    [[nodiscard]] HWY_INLINE Tuple<D> spot_centre(const std::array<Bits, D>& primed) const {
        constexpr int kBitsPerAxis = D == 2 ? 16 : 10;
        constexpr float kToUnit = D == 2 ? 1.0f / 65535 : 1.0f / 1024;
        Bits key = bits(seed_);
        for (const Bits& index : primed) key ^= index;
        Bits hash = hash_of(key);
        Tuple<D> centre;
        for (Floats& coordinate : centre) {
            const Floats random = signed_to_float(hash & ((1 << kBitsPerAxis) - 1)) * kToUnit;
            coordinate = 0.5f + (random - 0.5f) * jitter_;
            hash = hn::ShiftRight<kBitsPerAxis>(hash);
        }
        return centre;
    }

    /// From the part of the box in each of its corners' cells to that cell's spot.
    [[nodiscard]] HWY_INLINE Span squared_distances(const CellPoint<D>& low,
                                                    const CellPoint<D>& high) const {
        Span all = {floats(std::numeric_limits<float>::max()), floats(0)};
        for (unsigned corner = 0; corner < 1U << D; ++corner) {
            std::array<Bits, D> primed;
            std::array<Span, D> part;
            for (std::size_t axis = 0; axis < D; ++axis) {
                const bool upper = (corner >> axis & 1) != 0;
                const Choice whole =
                    hn::RebindMask(Tag<float>(), low.primed[axis] == high.primed[axis]);
                primed[axis] = upper ? high.primed[axis] : low.primed[axis];
                part[axis] = {low.fraction[axis], high.fraction[axis]};
                if (upper) part[axis].low = choose(whole, part[axis].low, floats(0));
                if (!upper) part[axis].high = choose(whole, part[axis].high, floats(1));
            }
            const Tuple<D> centre = spot_centre(primed);
            Tuple<D> nearest, farthest;
            for (std::size_t axis = 0; axis < D; ++axis) {
                const Span gap = magnitude({(part[axis].low - centre[axis]) * cell_size_,
                                            (part[axis].high - centre[axis]) * cell_size_});
                nearest[axis] = gap.low;
                farthest[axis] = gap.high;
            }
            all = {hn::Min(all.low, dot(nearest, nearest)),
                   hn::Max(all.high, dot(farthest, farthest))};
        }
        return all;
    }

    std::uint32_t seed_;
    double cell_size_;
    float jitter_;
};

KernelPtr new_spots_kernel(const SpotsSettings& settings, int dimensions) {
    if (dimensions == 2) return std::make_shared<SpotsKernel<2>>(settings);
    return std::make_shared<SpotsKernel<3>>(settings);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

KernelPtr make_spots(const SpotsSettings& settings, int dimensions, Simd simd) {
    check_dimensions(dimensions);
    check_range("cell_size", settings.cell_size, 0.01, kLongestPeriod);
    check_range("jitter", settings.jitter, 0, 1);
    return KARST_DISPATCH(simd, new_spots_kernel)(settings, dimensions);
}

}  // namespace karst
#endif
