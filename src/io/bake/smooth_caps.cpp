#include <algorithm>
#include <bit>
#include <map>
#include <optional>

#include "base/lattice.h"
#include "io/bake/caps.h"
#include "io/bake/outline.h"
#include "io/mesh_formats/write/model.h"
#include "mesh/side.h"

namespace karst {
namespace {

/// Vertices lie on a lattice with this many steps to a cell.
constexpr std::int64_t kCellSteps = 1 << 16;

struct CapLook {
    Vec3f normal;
    MaterialBlend blend;
};

/// A point on the outline of a cap.
struct RimPoint {
    std::optional<PlanePoint> next;
    bool has_previous = false;
    std::optional<CapLook> look;  ///< The surface's; none at a corner of the tile.
    std::uint32_t number = 0;
};

using Rim = std::map<PlanePoint, RimPoint>;

struct CapCorner {
    PlanePoint point;
    std::optional<CapLook> look;
    std::optional<std::uint32_t> vertex;  ///< The latest that was made for it.
};

void join_points(Rim& rim, const PlanePoint& from, const PlanePoint& to) {
    rim[from].next = to;
    rim[to].has_previous = true;
}

/// Adds the edges that lie in the tile's sides, reversed as the caps need them.
void trace_rims(const Mesh& mesh, const CellBox& cells, std::array<Rim, 6>& rims) {
    const Vec3f offset = to_floats(mesh.origin - position_of(cells.first, 1));
    const Vec3f size = to_floats(position_of(cells.end - cells.first, 1));
    std::vector<std::uint8_t> sides(mesh.positions.size());
    for (std::size_t vertex = 0; vertex < sides.size(); ++vertex) {
        const Vec3f p = mesh.positions[vertex] + offset;
        sides[vertex] = static_cast<std::uint8_t>((p.x == 0 ? 1 : 0) | (p.x == size.x ? 2 : 0) |
                                                  (p.y == 0 ? 4 : 0) | (p.y == size.y ? 8 : 0) |
                                                  (p.z == 0 ? 16 : 0) | (p.z == size.z ? 32 : 0));
    }
    const auto add_edge = [&](std::uint32_t from, std::uint32_t to) {
        const unsigned shared = sides[from] & sides[to];
        if (shared == 0) return;
        const Side side(std::countr_zero(shared));
        Rim& rim = rims[std::countr_zero(shared)];
        const auto add_point = [&](std::uint32_t vertex) {
            const Vec3f p = (mesh.positions[vertex] + offset) * kCellSteps;
            const PlanePoint point{static_cast<std::int64_t>(p[side.u]),
                                   static_cast<std::int64_t>(p[side.v])};
            rim[point].look = {mesh.normals[vertex],
                               mesh.materials.empty() ? MaterialBlend{} : mesh.materials[vertex]};
            return point;
        };
        const PlanePoint start = add_point(to);
        join_points(rim, start, add_point(from));
    };
    for (std::size_t at = 0; at < mesh.indices.size(); at += 3) {
        const std::uint32_t* const corners = &mesh.indices[at];
        if ((sides[corners[0]] | sides[corners[1]]) == 0) continue;  // Each edge has one of them.
        for (int i = 0; i < 3; ++i) add_edge(corners[i], corners[(i + 1) % 3]);
    }
}

/// Builds the cap of one side.
class SideCapper {
public:
    SideCapper(const CapRequest& request, int side, Rim rim, Mesh& caps)
        : request_(request), side_(side), rim_(std::move(rim)), caps_(caps) {
        const Vec3l size = request.cells.end - request.cells.first;
        far_ = {size[side_.u] * kCellSteps, size[side_.v] * kCellSteps};
        depth_ = side_.sign > 0 ? size[side_.axis] : 0;
        const auto bound = side_.sign > 0 ? &CellBox::end : &CellBox::first;
        is_exposed_ = (request.cells.*bound)[side_.axis] == (request.region.*bound)[side_.axis];
    }

    void run() {
        close_along_border();
        const std::vector<OutlineCorner> corners = outline();
        if (corners.empty()) return;
        plain_ = {to_floats(position_of(outward(), 1)), inner_material(corners.front().point)};
        corners_.reserve(rim_.size());
        for (const auto& [point, links] : rim_)
            corners_.push_back({point, is_exposed_ ? std::nullopt : links.look});
        for (const CornerTriple& triple : fill_outline(corners)) add_triangle(triple);
    }

private:
    [[nodiscard]] Vec3l outward() const {
        Vec3l direction;
        direction[side_.axis] = side_.sign;
        return direction;
    }

    [[nodiscard]] VoxelBlock voxel_at(const PlanePoint& point) const {
        Vec3l cell = request_.cells.first;
        cell[side_.axis] += depth_;
        cell[side_.u] += point.u / kCellSteps;
        cell[side_.v] += point.v / kCellSteps;
        return request_.voxels(cell, {1, 1, 1});
    }

    [[nodiscard]] MaterialBlend inner_material(const PlanePoint& point) const {
        return voxel_at(point).material({});
    }

    /// How far along the side's border a point is, counter-clockwise.
    [[nodiscard]] std::int64_t around(const PlanePoint& point) const {
        const bool is_outbound = point.v == 0 || point.u == far_.u;
        return is_outbound ? point.u + point.v : 2 * (far_.u + far_.v) - point.u - point.v;
    }

    /// From where a line of the surface reaches the border, the border is solid up to the next.
    void close_along_border() {
        std::vector<PlanePoint> stops;
        for (const auto& [point, links] : rim_) {
            if (!links.next || !links.has_previous) stops.push_back(point);
        }
        const auto place = [&](const PlanePoint& point) { return around(point); };
        bool is_solid = stops.empty() ? voxel_at({}).sdf({}) <= 0
                                      : !rim_.at(std::ranges::min(stops, {}, place)).has_previous;
        stops.insert(stops.end(), {{0, 0}, {far_.u, 0}, far_, {0, far_.v}});
        std::ranges::sort(stops, {}, place);
        for (std::size_t i = 0; i < stops.size(); ++i) {
            const auto stop = rim_.find(stops[i]);
            if (stop != rim_.end() && stop->second.look) is_solid = !stop->second.next;
            if (is_solid) join_points(rim_, stops[i], stops[(i + 1) % stops.size()]);
        }
    }

    /// Empty if the surface has holes, as wrong bounds of a `UserGenerator` can leave.
    std::vector<OutlineCorner> outline() {
        std::vector<OutlineCorner> corners(rim_.size());
        std::uint32_t count = 0;
        for (auto& entry : rim_) entry.second.number = count++;
        for (const auto& [point, links] : rim_) {
            if (!links.next || !links.has_previous) return {};
            const std::uint32_t next = rim_.at(*links.next).number;
            corners[links.number].point = point;
            corners[links.number].next = next;
            corners[next].previous = links.number;
        }
        return corners;
    }

    /// Between tiles a cap looks like the surface beside it, since only slivers of it show.
    void add_triangle(const CornerTriple& triple) {
        MaterialBlend shared = plain_.blend;
        for (const std::uint32_t corner : triple) {
            if (const std::optional<CapLook>& look = corners_[corner].look) shared = look->blend;
        }
        for (const std::uint32_t corner : triple) {
            CapLook look = corners_[corner].look.value_or(CapLook{plain_.normal, shared});
            if (look.blend.indices != shared.indices) look.blend = shared;
            caps_.indices.push_back(vertex_for(corners_[corner], look));
        }
    }

    std::uint32_t vertex_for(CapCorner& corner, const CapLook& look) {
        if (corner.vertex && caps_.materials[*corner.vertex] == look.blend) return *corner.vertex;
        const auto vertex = static_cast<std::uint32_t>(caps_.positions.size());
        Vec3f& position = caps_.positions.emplace_back();
        position[side_.axis] = static_cast<float>(depth_);
        position[side_.u] = static_cast<float>(corner.point.u) / kCellSteps;
        position[side_.v] = static_cast<float>(corner.point.v) / kCellSteps;
        caps_.normals.push_back(look.normal);
        caps_.materials.push_back(look.blend);
        corner.vertex = vertex;
        return vertex;
    }

    const CapRequest& request_;
    Side side_;
    Rim rim_;
    Mesh& caps_;
    PlanePoint far_;
    std::int64_t depth_ = 0;
    bool is_exposed_ = false;  ///< Whether the side is on the outside of the bake.
    CapLook plain_;
    std::vector<CapCorner> corners_;
};

}  // namespace

Mesh smooth_caps(const CapRequest& request, std::span<const Mesh> surface) {
    std::array<Rim, 6> rims;
    for (const Mesh& mesh : surface) trace_rims(mesh, request.cells, rims);
    Mesh caps{.lod = request.lod, .origin = position_of(request.cells.first, 1)};
    for (int side = 0; side < 6; ++side)
        SideCapper(request, side, std::move(rims[side]), caps).run();
    const auto is_plain = [](const MaterialBlend& blend) { return blend == MaterialBlend{}; };
    if (!request.field.info().has_materials && std::ranges::all_of(caps.materials, is_plain))
        caps.materials.clear();
    return caps;
}

}  // namespace karst
