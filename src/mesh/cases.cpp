#include "mesh/cases.h"

#include "mesh/cell_shape.h"

namespace karst {
namespace {

CellCase case_of(const CellShape& cube, unsigned signs, int y) {
    CellCase entry{};
    for (auto& run : entry.bytes) run.fill(CellCase::kNoByte);
    std::size_t count = 0;
    for (const std::uint8_t edge : triangulate(cube, signs)) {
        const Vec3i from = cube.corners[cube.edges[edge][0]];
        const Vec3i along = cube.corners[cube.edges[edge][1]] - from;
        const int slot = from.x * kSlots + slot_of(along.y + 2 * along.z, y + from.y);
        entry.bytes[from.z].at(2 * count) = static_cast<std::uint8_t>(2 * slot);
        entry.bytes[from.z].at(2 * count + 1) = static_cast<std::uint8_t>(2 * slot + 1);
        ++count;
    }
    entry.bytes[0].back() = static_cast<std::uint8_t>(count);
    return entry;
}

struct CaseTable {
    CaseTable() {
        const CellShape cube = cube_shape();
        for (int y = 0; y < 2; ++y) {
            for (unsigned signs = 0; signs < 256; ++signs)
                cases[y][signs] = case_of(cube, signs, y);
        }
    }

    CellCases cases{};
};

}  // namespace

const CellCases& cell_cases() {
    static const CaseTable table;
    return table.cases;
}

}  // namespace karst
