// The formulas of crossing.h, a vector of vertices at a time.

#include "mesh/vertices.h"

#include <bit>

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

    void read(const SampleGrid& grid, std::span<const GridEdge> chunk) {
        const std::ptrdiff_t steps[] = {1, grid.layer, grid.size.x};
        for (std::size_t i = 0; i < padded(chunk.size()); ++i) {
            const GridEdge edge = chunk[std::min(i, chunk.size() - 1)];
            const float* const from = &grid.values[edge.x + edge.y * steps[1] + edge.z * steps[2]];
            const float* const to = from + steps[edge.axis];
            edges[i] = std::bit_cast<std::int32_t>(edge);
            first[i] = *from;
            second[i] = *to;
            for (int axis = 0; axis < 3; ++axis) {
                at_first[axis][i] = from[steps[axis]] - from[-steps[axis]];
                at_second[axis][i] = to[steps[axis]] - to[-steps[axis]];
            }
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
