#include "detail/tiles.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/box_math.h"
#include "mesh/crossing.h"

namespace karst {
namespace {

/// A triangle that faces the tile's axis less than this cosine has no room for texels.
constexpr double kEdgeOn = 0.05;
/// In square cells. No pixel sees a smaller piece, and its weights would be mostly rounding.
constexpr double kLeastArea = 1e-7;

using Triangle = std::array<Vec3, 3>;

/// The part of a triangle that is in one cell.
struct Piece {
    int cell;  ///< Its number in the lookup texture.
    std::uint32_t triangle;
    Vec3 area;  ///< Along its normal.
};

Vec3 area_of(const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 p = b - a;
    const Vec3 q = c - a;
    return Vec3{p.y * q.z - p.z * q.y, p.z * q.x - p.x * q.z, p.x * q.y - p.y * q.x} * 0.5;
}

/// Convex; each of a cell's six sides adds one corner at most, and rounding may add a few.
struct Polygon {
    std::array<Vec3, 16> corners;
    std::size_t count = 0;

    void add(const Vec3& corner) {
        if (count < corners.size()) corners[count++] = corner;
    }

    /// The part where `sign * (p[axis] - limit)` is not negative.
    [[nodiscard]] Polygon clipped(int axis, double limit, double sign) const {
        Polygon result;
        for (std::size_t i = 0; i < count; ++i) {
            const Vec3& from = corners[i];
            const Vec3& to = corners[(i + 1) % count];
            const double first = sign * (from[axis] - limit);
            const double second = sign * (to[axis] - limit);
            if (first >= 0) result.add(from);
            if (first * second < 0) result.add(from + (to - from) * (first / (first - second)));
        }
        return result;
    }
};

Vec3 area_in_cell(const Triangle& triangle, const Vec3i& cell) {
    Polygon part{{triangle[0], triangle[1], triangle[2]}, 3};
    for (int axis = 0; axis < 3; ++axis)
        part = part.clipped(axis, cell[axis], 1).clipped(axis, cell[axis] + 1, -1);
    Vec3 area;
    for (std::size_t i = 2; i < part.count; ++i)
        area = area + area_of(part.corners[0], part.corners[i - 1], part.corners[i]);
    return area;
}

/// The side from which most of a cell's surface is seen, and little of it from behind.
struct View {
    explicit View(std::span<const Piece> pieces) {
        double best = -1e300;
        for (const int candidate : {1, 0, 2}) {
            for (const double direction : {1.0, -1.0}) {
                double score = 0;
                for (const Piece& piece : pieces) {
                    const double seen = direction * piece.area[candidate];
                    score += seen > 0 ? seen : seen / 2;
                }
                if (score <= best) continue;
                best = score;
                axis = candidate;
                sign = direction;
            }
        }
    }

    [[nodiscard]] bool sees(const Piece& piece) const {
        return sign * piece.area[axis] > kEdgeOn * std::sqrt(dot(piece.area, piece.area));
    }

    int axis = 1;
    double sign = 1;
};

class Tiler {
public:
    Tiler(const Mesh& mesh, int block_size) : mesh_(mesh), size_(block_size) {
        vertices_.reserve(mesh.positions.size());
        for (const Vec3f& position : mesh.positions) {
            const Vec3f p = in_cells(position, mesh.cell_size);
            vertices_.push_back({p.x, p.y, p.z});
        }
    }

    Tiling run() {
        for (std::uint32_t i = 0; i < mesh_.indices.size() / 3; ++i) cut(i);
        std::ranges::sort(pieces_, {},
                          [](const Piece& p) { return std::pair(p.cell, p.triangle); });
        Tiling tiling;
        tiling.facets.reserve(pieces_.size());
        for (auto first = pieces_.begin();
             first != pieces_.end() && tiling.tiles.size() < kMostTiles;) {
            const auto last = std::find_if(first, pieces_.end(),
                                           [&](const Piece& p) { return p.cell != first->cell; });
            add_tile({first, last}, tiling);
            first = last;
        }
        return tiling;
    }

private:
    [[nodiscard]] Triangle corners_of(std::size_t triangle) const {
        const std::uint32_t* const index = &mesh_.indices[3 * triangle];
        return {vertices_[index[0]], vertices_[index[1]], vertices_[index[2]]};
    }

    void cut(std::uint32_t number) {
        const Triangle t = corners_of(number);
        Vec3i first;
        Vec3i last;
        for (int axis = 0; axis < 3; ++axis) {
            const auto [low, high] = std::minmax({t[0][axis], t[1][axis], t[2][axis]});
            first[axis] = std::min(static_cast<int>(low), size_ - 1);
            last[axis] = std::clamp(static_cast<int>(std::ceil(high)) - 1, first[axis], size_ - 1);
        }
        for (int z = first.z; z <= last.z; ++z) {
            for (int y = first.y; y <= last.y; ++y) {
                for (int x = first.x; x <= last.x; ++x) {
                    const Vec3 area =
                        first == last ? area_of(t[0], t[1], t[2]) : area_in_cell(t, {x, y, z});
                    if (largest_component(area) > kLeastArea)
                        pieces_.push_back({x + size_ * (y + size_ * z), number, area});
                }
            }
        }
    }

    void add_tile(std::span<const Piece> pieces, Tiling& tiling) const {
        const int cell = pieces.front().cell;
        const View view(pieces);
        Tile tile{{cell % size_, cell / size_ % size_, cell / (size_ * size_)},
                  view.axis,
                  static_cast<std::uint32_t>(tiling.facets.size()),
                  0};
        for (const Piece& piece : pieces) {
            if (!view.sees(piece)) continue;
            tiling.facets.push_back(flattened(piece.triangle, tile));
            ++tile.facet_count;
        }
        if (tile.facet_count > 0) tiling.tiles.push_back(tile);
    }

    [[nodiscard]] Facet flattened(std::size_t triangle, const Tile& tile) const {
        const auto [u, v] = kTileAxes[tile.axis];
        Triangle t = corners_of(triangle);
        for (Vec3& p : t) p = p - Vec3{1.0 * tile.cell.x, 1.0 * tile.cell.y, 1.0 * tile.cell.z};
        const double twice_area =
            (t[1][u] - t[0][u]) * (t[2][v] - t[0][v]) - (t[1][v] - t[0][v]) * (t[2][u] - t[0][u]);
        Facet facet;
        for (std::size_t i = 0; i < 3; ++i) {
            const Vec3& from = t[(i + 1) % 3];
            const Vec3& to = t[(i + 2) % 3];
            const double per_u = (from[v] - to[v]) / twice_area;
            const double per_v = (to[u] - from[u]) / twice_area;
            facet[i] = {static_cast<float>(per_u),
                        static_cast<float>(per_v),
                        static_cast<float>(-per_u * from[u] - per_v * from[v]),
                        static_cast<float>(1 / std::sqrt(per_u * per_u + per_v * per_v)),
                        mesh_.normals[mesh_.indices[3 * triangle + i]],
                        static_cast<float>(t[i][tile.axis])};
        }
        return facet;
    }

    const Mesh& mesh_;
    int size_;
    std::vector<Vec3> vertices_;  ///< In cells.
    std::vector<Piece> pieces_;
};

}  // namespace

Tiling tile_mesh(const Mesh& mesh, int block_size) { return Tiler(mesh, block_size).run(); }

}  // namespace karst
