#include "physics/pieces.h"

#include <algorithm>
#include <bit>

namespace karst::godot {
namespace {

constexpr int kPieceSize = 8;  // In cells.
constexpr int kPiecesAcross = kColliderBlockSize / kPieceSize;

std::uint64_t mixed(std::uint64_t hash, float value) {
    hash = (hash ^ std::bit_cast<std::uint32_t>(value)) * 0x9E3779B97F4A7C15;
    return hash ^ hash >> 29;
}

}  // namespace

std::vector<Piece> split_into_pieces(const Mesh& mesh) {
    std::vector<Piece> pieces(std::size_t{kPiecesAcross} * kPiecesAcross * kPiecesAcross, Piece{1});
    const auto per_sum = static_cast<float>(1 / (3 * kPieceSize * mesh.cell_size));
    for (std::uint32_t triangle = 0; triangle < mesh.indices.size() / 3; ++triangle) {
        const auto corner = [&](std::size_t i) {
            return mesh.positions[mesh.indices[3 * std::size_t{triangle} + i]];
        };
        const Vec3f centre = (corner(0) + corner(1) + corner(2)) * per_sum;
        int number = 0;
        for (int axis = 0; axis < 3; ++axis)
            number = number * kPiecesAcross +
                     std::clamp(static_cast<int>(centre[axis]), 0, kPiecesAcross - 1);
        Piece& piece = pieces[static_cast<std::size_t>(number)];
        piece.triangles.push_back(triangle);
        for (const Vec3f& p : {corner(0), corner(1), corner(2)})
            piece.hash = mixed(mixed(mixed(piece.hash, p.x), p.y), p.z);
    }
    std::erase_if(pieces, [](const Piece& piece) { return piece.triangles.empty(); });
    return pieces;
}

}  // namespace karst::godot
