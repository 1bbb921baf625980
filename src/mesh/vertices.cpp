// The formulas of crossing.h, a vector of vertices at a time.

#include "mesh/vertices.h"

#include <bit>
#include <cstring>

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mesh/vertices.cpp"
#include <hwy/foreach_target.h>

#include "simd/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

using Floats = Pack<float>;
constexpr std::size_t kChunk = 64;

/// What a chunk of edges reads from the grid. Plain loads fill it faster than vector gathers do.
struct alignas(64) Gathered {
    using Row = std::array<float, kChunk>;
    using Ends = std::array<std::int32_t, kChunk>;

    void read(const SampleGrid& grid, std::span<const GridEdge> chunk) {
        const std::size_t count = padded(chunk.size());
        // A copy of a fixed size is a few vector moves; any other is slow to start.
        if (chunk.size() == kChunk) {
            std::memcpy(edges.data(), chunk.data(), sizeof(edges));
        } else {
            edges.fill(std::bit_cast<std::int32_t>(chunk[0]));
            std::memcpy(edges.data(), chunk.data(), chunk.size_bytes());
        }
        alignas(64) Ends from, to;
        for (std::size_t i = 0; i < count; i += kLanes<std::int32_t>) {
            const auto edge = load(&edges[i]);
            const auto axis = hn::ShiftRight<24>(edge);
            const auto start = (edge & 0xff) + (hn::ShiftRight<8>(edge) & 0xff) * grid.layer +
                               (hn::ShiftRight<16>(edge) & 0xff) * grid.size.x;
            store(start, &from[i]);
            store(start + 1 + (axis & 1) * (grid.layer - 1) +
                      hn::ShiftRight<1>(axis) * (grid.size.x - 1),
                  &to[i]);
        }
        read_ends(grid, from, count, first, at_first);
        read_ends(grid, to, count, second, at_second);
    }

    /// Four at a time go straight into a vector, which spares a store for each.
    static HWY_INLINE void read_ends(const SampleGrid& grid, const Ends& ends, std::size_t count,
                                     Row& values, std::array<Row, 3>& differences) {
        const hn::CappedTag<float, 4> tag;
        constexpr std::size_t kTogether = hn::MaxLanes(tag);
        const std::array<std::ptrdiff_t, 3> steps = {1, grid.layer, grid.size.x};
        for (std::size_t i = 0; i < count; i += kTogether) {
            std::array<const float*, kTogether> samples;
            for (std::size_t n = 0; n < kTogether; ++n)
                samples[n] = grid.values.data() + ends[i + n];
            const auto at = [&](std::ptrdiff_t step) HWY_ATTR {
                std::array<float, kTogether> lanes;
                for (std::size_t n = 0; n < kTogether; ++n) lanes[n] = samples[n][step];
                return hn::LoadU(tag, lanes.data());
            };
#if HWY_TARGET == HWY_SCALAR
            const auto before = at(-1), own = at(0), after = at(1);
#else
            // Neighbours along x lie together, so one load and a transposition get all three.
            const auto run = [&](std::size_t n) HWY_ATTR { return hn::LoadU(tag, samples[n] - 1); };
            const auto [before, own, after] = three_columns(run(0), run(1), run(2), run(3));
#endif
            hn::Store(own, tag, &values[i]);
            hn::Store(after - before, tag, &differences[0][i]);
            for (std::size_t axis = 1; axis < 3; ++axis)
                hn::Store(at(steps[axis]) - at(-steps[axis]), tag, &differences[axis][i]);
        }
    }

    std::array<std::int32_t, kChunk> edges;
    Row first;
    Row second;
    std::array<Row, 3> at_first;
    std::array<Row, 3> at_second;
};

/// Places the vertices from `i` on, and tells whether every gradient was of a moderate size.
HWY_INLINE bool place_vector(const Gathered& in, std::size_t i, const Vec3i& offset,
                             float cell_size, float* positions, float* normals) {
    const Tag<float> tag;
    const Floats first = load(&in.first[i]);
    const Floats rise = load(&in.second[i]) - first;
    const Floats t = clamp(first / hn::Neg(rise), kCornerClearance, 1 - kCornerClearance) +
                     kStepRounder - kStepRounder;
    const auto edges = load(&in.edges[i]);
    const Floats edge_axis = hn::ConvertTo(tag, hn::ShiftRight<24>(edges));
    Floats place[3];
    Floats g[3];
    for (int axis = 0; axis < 3; ++axis) {
        const auto is_along = edge_axis == axis;
        const auto corner = (hn::ShiftRightSame(edges, 8 * axis) & 0xff) + (offset[axis] - 1);
        place[axis] = (hn::ConvertTo(tag, corner) + hn::IfThenElseZero(is_along, t)) * cell_size;
        const Floats at_first = load(&in.at_first[axis][i]);
        const Floats blended = at_first + (load(&in.at_second[axis][i]) - at_first) * t;
        g[axis] = hn::IfThenElse(hn::And(is_along, blended * rise <= 0), 2 * rise, blended);
    }
    const Floats square = g[0] * g[0] + g[1] * g[1] + g[2] * g[2];
    const Floats scale = 1 / hn::Sqrt(square);
    hn::StoreInterleaved3(place[0], place[1], place[2], tag, positions);
    hn::StoreInterleaved3(g[0] * scale + 0, g[1] * scale + 0, g[2] * scale + 0, tag, normals);
    return hn::AllTrue(tag, hn::And(square > kFlattest, square < kSteepest));
}

void place_vertices(const SampleGrid& grid, std::span<const GridEdge> edges, const Vec3i& offset,
                    float cell_size, std::vector<Vec3f>& positions, std::vector<Vec3f>& normals) {
    Gathered gathered;
    std::array<Vec3f, kChunk> new_positions, new_normals;
    for (std::size_t start = 0; start < edges.size(); start += kChunk) {
        const auto chunk = edges.subspan(start, std::min(kChunk, edges.size() - start));
        gathered.read(grid, chunk);
        bool is_moderate = true;
        for (std::size_t i = 0; i < chunk.size(); i += kLanes<float>) {
            is_moderate &= place_vector(gathered, i, offset, cell_size,
                                        reinterpret_cast<float*>(&new_positions[i]),
                                        reinterpret_cast<float*>(&new_normals[i]));
        }
        for (std::size_t i = 0; !is_moderate && i < chunk.size(); ++i) {
            const GridEdge edge = chunk[i];
            new_normals[i] = normal_at(&grid.values[grid.index(edge.x, edge.y, edge.z)],
                                       {1, grid.layer, grid.size.x}, edge.axis,
                                       crossing(gathered.first[i], gathered.second[i]));
        }
        positions.insert(positions.end(), new_positions.data(),
                         new_positions.data() + chunk.size());
        normals.insert(normals.end(), new_normals.data(), new_normals.data() + chunk.size());
    }
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

PlaceVertices vertex_placer(Simd simd) { return KARST_DISPATCH(simd, place_vertices); }

}  // namespace karst
#endif
