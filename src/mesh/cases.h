#pragma once

#include <array>
#include <cstdint>

// The triangles of regular cells, as shuffles of the vertex numbers around a cell.

namespace karst {

/// A corner has a slot for each edge that starts there in two layers: the one along y, those along
/// z in the even and the odd layer, and those along x likewise. Eight slots from a cell's first
/// corner, and eight from the next corner along z, then hold all twelve of its edges.
inline constexpr int kSlots = 5;

[[nodiscard]] constexpr int slot_of(int axis, int y) { return axis == 1 ? 0 : 3 - axis + (y & 1); }

struct alignas(64) CellCase {
    static constexpr int kMostIndices = 15;
    static constexpr std::uint8_t kNoByte = 0x80;

    /// For each of the two runs of slots, the byte that it gives to each byte of the indices.
    std::array<std::array<std::uint8_t, 32>, 2> bytes;

    /// It lies where a sixteenth index would.
    [[nodiscard]] int index_count() const { return bytes[0].back(); }
};

/// By the parity of the cell's y, and its corners' signs with x fastest, then z.
using CellCases = std::array<std::array<CellCase, 256>, 2>;

[[nodiscard]] const CellCases& cell_cases();

}  // namespace karst
