#pragma once

#include <cstdint>
#include <vector>

#include "karst/mesh.h"

namespace karst::godot {

/// The triangles of a block's mesh that lie in one small cube, which become one collision shape.
/// Godot builds a shape's tree on the main thread, so an edit should rebuild as little as it can:
/// a piece whose hash has not changed keeps its shape.
struct Piece {
    std::uint64_t hash = 0;                ///< Of the positions of its triangles.
    std::vector<std::uint32_t> triangles;  ///< Their numbers in the mesh.
};

/// Of a mesh of `kColliderBlockSize` cells a side. None of them is empty.
[[nodiscard]] std::vector<Piece> split_into_pieces(const Mesh& mesh);

inline constexpr int kColliderBlockSize = 16;

}  // namespace karst::godot
