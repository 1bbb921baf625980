// Finds edges and triangles from signs, a layer at a time. Each step first lists its work from the
// row masks, so that the loop which does it has no branch.

#include "mesh/connections.h"

#include <cstring>

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mesh/connections.cpp"
#include <hwy/foreach_target.h>

#include "simd/bit_lists-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

using LayerMasks = std::array<std::uint64_t, kMaxSide>;

template <class Item>
void make_room(std::vector<Item>& vector, std::size_t size) {
    if (vector.size() < size) vector.resize(size + size / 2);
}

/// Whether a layer's corners include solid ones (bit 0) and air (bit 1).
unsigned contents_of(const SampleGrid& grid, int y) {
    const std::uint64_t corners = bits(1, grid.size.x - 2);
    std::uint64_t any = 0;
    std::uint64_t all = corners;
    for (int z = 1; z < grid.size.z - 1; ++z) {
        any |= grid.solid[row_of(y, z)];
        all &= grid.solid[row_of(y, z)];
    }
    return ((any & corners) != 0 ? 1 : 0) | (all != corners ? 2 : 0);
}

/// By axis and z: the crossed edges within layer `y`, and those that reach it from below.
void find_crossed(const SampleGrid& grid, int y, std::array<LayerMasks, 3>& crossed) {
    const std::uint64_t corners = bits(1, grid.size.x - 2);
    const std::uint64_t from_below = y > 1 ? corners : 0;
    const std::uint64_t* const signs = &grid.solid[row_of(y, 0)];
    const int last_z = grid.size.z - 2;
    for (int z = 1; z <= last_z; ++z) {
        crossed[0][z] = (signs[z] ^ signs[z] >> 1) & corners & corners >> 1;
        crossed[1][z] = (signs[z] ^ signs[z - kMaxSide]) & from_below;
        crossed[2][z] = (signs[z] ^ signs[z + 1]) & corners;
    }
    crossed[2][0] = crossed[2][last_z] = 0;
}

void add_edges(const SampleGrid& grid, int y, Connections& found) {
    std::array<LayerMasks, 3> crossed;
    find_crossed(grid, y, crossed);
    const auto& [along_x, along_y, along_z] = crossed;
    const int last_z = grid.size.z - 2;
    std::uint64_t* const ends = &found.ends[row_of(y, 0)];
    for (int z = 1; z <= last_z; ++z) {
        ends[z] = along_x[z] | along_x[z] << 1 | along_y[z] | along_z[z] | along_z[z - 1];
        ends[z - kMaxSide] |= along_y[z];
    }

    std::array<TaggedMask, 3 * kMaxSide> masks;
    TaggedMask* last = masks.data();
    for (int z = 1; z <= last_z; ++z) {
        add_mask(last, along_x[z], y << 8 | z << 16);
        add_mask(last, along_y[z], (y - 1) << 8 | z << 16 | 1 << 24);
        add_mask(last, along_z[z], y << 8 | z << 16 | 2 << 24);
    }
    make_room(found.edges, found.edge_count + 3 * kMaxLayer);
    GridEdge* const edges = found.edges.data();
    const auto end =
        static_cast<std::size_t>(list_bits({masks.data(), last}, edges + found.edge_count) - edges);
    const std::array slots = {slot_of(0, y), slot_of(1, y), slot_of(2, y)};
    for (std::size_t vertex = found.edge_count; vertex < end; ++vertex) {
        const GridEdge& edge = edges[vertex];
        found.vertex_at[(edge.z * kMaxSide + edge.x) * kSlots + slots[edge.axis]] =
            static_cast<std::uint16_t>(vertex);
    }
    found.edge_count = end;
}

/// Writes sixteen indices, of which the case says how many count.
HWY_INLINE void write_indices(const CellCase& entry, const std::uint16_t* slots,
                              std::uint16_t* indices) {
    const std::array runs = {reinterpret_cast<const std::uint8_t*>(slots),
                             reinterpret_cast<const std::uint8_t*>(slots + kMaxSide * kSlots)};
    auto* const out = reinterpret_cast<std::uint8_t*>(indices);
#if HWY_TARGET == HWY_SCALAR
    for (int i = 0; i < 2 * entry.index_count(); i += 2) {
        const std::size_t run = entry.bytes[0][i] == CellCase::kNoByte ? 1 : 0;
        std::memcpy(out + i, runs[run] + entry.bytes[run][i], 2);
    }
#else
    const hn::CappedTag<std::uint8_t, 32> tag;
    const auto first = hn::LoadDup128(tag, runs[0]);
    const auto second = hn::LoadDup128(tag, runs[1]);
    for (std::size_t i = 0; i < 32; i += hn::MaxLanes(tag)) {
        hn::StoreU(hn::TableLookupBytesOr0(first, hn::Load(tag, &entry.bytes[0][i])) |
                       hn::TableLookupBytesOr0(second, hn::Load(tag, &entry.bytes[1][i])),
                   tag, out + i);
    }
#endif
}

/// The cells between layer `y` and the next.
void add_cells(const SampleGrid& grid, int y, Connections& found) {
    const std::uint64_t* const signs = &grid.solid[row_of(y, 0)];
    const std::uint64_t inside = bits(1, grid.size.x - 3);
    const int last_z = grid.size.z - 3;
    LayerMasks mixed;
    for (int z = 1; z <= last_z; ++z) {
        const std::uint64_t* const rows = signs + z;
        const std::uint64_t any = rows[0] | rows[1] | rows[kMaxSide] | rows[kMaxSide + 1];
        const std::uint64_t all = rows[0] & rows[1] & rows[kMaxSide] & rows[kMaxSide + 1];
        mixed[z] = (any | any >> 1) & ~(all & all >> 1) & inside;
    }
    std::array<TaggedMask, kMaxSide> masks;
    TaggedMask* last = masks.data();
    for (int z = 1; z <= last_z; ++z) add_mask(last, mixed[z], z << 8);
    std::array<std::uint32_t, kMaxLayer> cells;
    const std::uint32_t* const end = list_bits({masks.data(), last}, cells.data());

    make_room(found.indices, found.index_count + CellCase::kMostIndices * kMaxLayer);
    std::uint16_t* next = found.indices.data() + found.index_count;
    const auto& cases = cell_cases()[y & 1];
    for (const std::uint32_t* cell = cells.data(); cell != end; ++cell) {
        const std::size_t x = *cell & 0xff;
        const std::size_t z = *cell >> 8;
        const std::uint64_t* const rows = signs + z;
        const CellCase& entry =
            cases[(rows[0] >> x & 3) + 4 * (rows[1] >> x & 3) +
                  16 * ((rows[kMaxSide] >> x & 3) + 4 * (rows[kMaxSide + 1] >> x & 3))];
        write_indices(entry, &found.vertex_at[(z * kMaxSide + x) * kSlots], next);
        next += entry.index_count();
    }
    found.index_count = static_cast<std::size_t>(next - found.indices.data());
}

/// Normals read the six neighbours of each edge's ends.
void want_neighbours(const SampleGrid& grid, int first_y, int last_y, Connections& found) {
    const RowMasks& ends = found.ends;
    RowMasks& wanted = found.wanted;
    std::fill_n(wanted.begin(), row_of(grid.size.y, 0), 0);
    const int begin = row_of(first_y, 0);
    const int end = row_of(last_y + 1, 0);
    for (int row = begin; row < end; ++row) {
        wanted[row] = ends[row] | ends[row] << 1 | ends[row] >> 1 | ends[row - 1] | ends[row + 1] |
                      ends[row - kMaxSide] | ends[row + kMaxSide];
    }
    std::copy_n(&ends[begin], kMaxSide, &wanted[begin - kMaxSide]);
    std::copy_n(&ends[end - kMaxSide], kMaxSide, &wanted[end]);
}

void connect(const SampleGrid& grid, Connections& found) {
    constexpr unsigned kBoth = 3;
    found.edge_count = found.index_count = 0;
    int first_y = grid.size.y;
    int last_y = 0;
    unsigned below = 0;
    for (int y = 1; y < grid.size.y - 1; ++y) {
        const unsigned here = contents_of(grid, y);
        if ((here | below) == kBoth) {
            if (last_y == 0) std::fill_n(found.ends.begin(), row_of(grid.size.y, 0), 0);
            add_edges(grid, y, found);
            if (y > 1) add_cells(grid, y - 1, found);
            first_y = std::min(first_y, std::max(y - 1, 1));
            last_y = y;
        }
        below = here;
    }
    if (found.edge_count != 0) want_neighbours(grid, first_y, last_y, found);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

Connect connector(Simd simd) { return KARST_DISPATCH(simd, connect); }

}  // namespace karst
#endif
