#include "mesh/smooth_mesher.h"

#include <bit>

#include "mesh/cell_shape.h"

namespace karst {

/// For each pattern of a cube's signs, where its triangles' vertices are in `vertex_at_`, relative
/// to the cell. A slot is twice the axis plus the parity of y; this is for a cell at an even y.
struct CaseTable {
    static constexpr int kMostIndices = 15;

    struct Case {
        std::uint16_t count;
        std::array<std::uint16_t, kMostIndices> slots;
    };

    CaseTable() {
        const CellShape cube = cube_shape();
        for (unsigned signs = 0; signs < cases.size(); ++signs) {
            Case& entry = cases[signs];
            for (const std::uint8_t edge : triangulate(cube, signs)) {
                const Vec3i from = cube.corners[cube.edges[edge][0]];
                const Vec3i along = cube.corners[cube.edges[edge][1]] - from;
                const int axis = along.y + 2 * along.z;
                entry.slots.at(entry.count++) = static_cast<std::uint16_t>(
                    (from.z * kMaxSide + from.x) * SmoothMesher::kSlots + 2 * axis + from.y);
            }
        }
    }

    std::array<Case, 256> cases{};
};

namespace {

template <class Vector>
void make_room(Vector& vector, std::size_t size) {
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

}  // namespace

void SmoothMesher::add_edges(std::uint64_t crossed, int y, int z, int axis) {
    std::uint32_t* const row = &vertex_at_[z * kMaxSide * kSlots + 2 * axis + (y & 1)];
    GridEdge* const edges = edges_.data();
    std::size_t count = edge_count_;
    for (; crossed != 0; crossed &= crossed - 1) {
        const int x = std::countr_zero(crossed);
        row[x * kSlots] = static_cast<std::uint32_t>(count);
        edges[count++] = std::bit_cast<GridEdge>(x | y << 8 | z << 16 | axis << 24);
    }
    edge_count_ = count;
}

/// The edges within layer `y`, and those that reach it from below.
void SmoothMesher::find_edges(const SampleGrid& grid, int y) {
    make_room(edges_, edge_count_ + 3 * kMaxLayer);
    const std::uint64_t corners = bits(1, grid.size.x - 2);
    const int last_z = grid.size.z - 2;
    for (int z = 1; z <= last_z; ++z) {
        const int row = row_of(y, z);
        const std::uint64_t signs = grid.solid[row];
        const std::uint64_t along_x = (signs ^ signs >> 1) & corners & corners >> 1;
        const std::uint64_t along_y = y > 1 ? (signs ^ grid.solid[row - kMaxSide]) & corners : 0;
        const std::uint64_t along_z = z < last_z ? (signs ^ grid.solid[row + 1]) & corners : 0;
        if ((along_x | along_y | along_z) == 0) continue;
        ends_[row] |= along_x | along_x << 1 | along_y | along_z;
        ends_[row - kMaxSide] |= along_y;
        ends_[row + 1] |= along_z;
        add_edges(along_x, y, z, 0);
        add_edges(along_y, y - 1, z, 1);
        add_edges(along_z, y, z, 2);
    }
}

/// The cells between layer `y` and the next.
void SmoothMesher::add_cells(const SampleGrid& grid, int y) {
    static const CaseTable table;
    make_room(indices_, index_count_ + CaseTable::kMostIndices * kMaxLayer);
    std::uint32_t* next = indices_.data() + index_count_;
    const std::uint64_t cells = bits(1, grid.size.x - 3);
    const unsigned parity = y & 1;
    for (int z = 1, last_z = grid.size.z - 3; z <= last_z; ++z) {
        const std::uint64_t* const rows = &grid.solid[row_of(y, z)];
        const std::uint64_t a = rows[0], b = rows[1], c = rows[kMaxSide], d = rows[kMaxSide + 1];
        const std::uint64_t any = a | b | c | d;
        const std::uint64_t all = a & b & c & d;
        for (std::uint64_t mixed = (any | any >> 1) & ~(all & all >> 1) & cells; mixed != 0;
             mixed &= mixed - 1) {
            const int x = std::countr_zero(mixed);
            const CaseTable::Case& entry = table.cases[(a >> x & 3) | (b >> x & 3) << 2 |
                                                       (c >> x & 3) << 4 | (d >> x & 3) << 6];
            const std::uint32_t* const vertices = &vertex_at_[(z * kMaxSide + x) * kSlots];
            // Writing three triangles for any cell costs less than a mispredicted branch.
            for (int i = 0; i < 9; ++i) next[i] = vertices[entry.slots[i] ^ parity];
            if (entry.count > 9) {
                for (int i = 9; i < CaseTable::kMostIndices; ++i)
                    next[i] = vertices[entry.slots[i] ^ parity];
            }
            next += entry.count;
        }
    }
    index_count_ = static_cast<std::size_t>(next - indices_.data());
}

void SmoothMesher::want_neighbours(const SampleGrid& grid, int first_y, int last_y) {
    std::fill_n(wanted_.begin(), row_of(grid.size.y, 0), 0);
    const int begin = row_of(first_y, 1);
    const int end = row_of(last_y + 1, 0) - 1;
    for (int row = begin; row < end; ++row)
        wanted_[row] = ends_[row] | ends_[row] << 1 | ends_[row] >> 1;
    for (const int step : {-1, 1, -kMaxSide, kMaxSide}) {
        for (int row = begin; row < end; ++row) wanted_[row + step] |= ends_[row];
    }
}

bool SmoothMesher::connect(const SampleGrid& grid) {
    constexpr unsigned kBoth = 3;
    edge_count_ = index_count_ = 0;
    std::fill_n(ends_.begin(), row_of(grid.size.y, 0), 0);
    int first_y = grid.size.y;
    int last_y = 0;
    unsigned below = 0;
    for (int y = 1; y < grid.size.y - 1; ++y) {
        const unsigned here = contents_of(grid, y);
        if ((here | below) == kBoth) {
            find_edges(grid, y);
            if (y > 1) add_cells(grid, y - 1);
            first_y = std::min(first_y, std::max(y - 1, 1));
            last_y = y;
        }
        below = here;
    }
    if (edge_count_ == 0) return false;
    want_neighbours(grid, first_y, last_y);
    return true;
}

void SmoothMesher::place_vertices(const SampleGrid& grid, const Vec3i& offset, Mesh& mesh) const {
    mesh.indices.assign(indices_.data(), indices_.data() + index_count_);
    mesh.positions.resize(edge_count_);
    mesh.normals.resize(edge_count_);
    place_(grid, edges(), offset, static_cast<float>(mesh.cell_size), mesh.positions.data(),
           mesh.normals.data());
}

}  // namespace karst
