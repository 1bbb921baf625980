#include "field/surface_finder.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

namespace karst {
namespace {

constexpr double kReachInVoxels = 0x1p26;  // Holds a planet several times the size of the Earth.
constexpr int kMostHalvings = 64;
constexpr int kMostBoxesSearched = 4000;

Output output_read_by(Mesher mesher, const FieldInfo& info) {
    const bool blocky = mesher == Mesher::Blocky || (mesher == Mesher::Auto && !info.has_sdf);
    return blocky && info.has_type ? Output::Type : Output::Sdf;
}

Box octant(const Box& box, int number) {
    Box part = box;
    const Vec3 centre = centre_of(box);
    for (int axis = 0; axis < 3; ++axis) {
        ((number >> axis & 1) != 0 ? part.min : part.max)[axis] = centre[axis];
    }
    return part;
}

double distance_between(const Vec3& a, const Vec3& b) {
    return std::hypot(a.x - b.x, a.y - b.y, a.z - b.z);
}

/// With no parts, a cube that reaches so far from the origin.
Box box_around(const std::vector<Box>& parts, double reach) {
    if (parts.empty()) return {{-reach, -reach, -reach}, {reach, reach, reach}};
    Box all = parts.front();
    for (const Box& part : parts) {
        for (int axis = 0; axis < 3; ++axis) {
            all.min[axis] = std::min(all.min[axis], part.min[axis]);
            all.max[axis] = std::max(all.max[axis], part.max[axis]);
        }
    }
    return all;
}

}  // namespace

double longest_side(const Box& box) {
    const Vec3 size = box.max - box.min;
    return std::max({size.x, size.y, size.z});
}

SurfaceFinder::SurfaceFinder(const Field& field, Mesher mesher, std::vector<Box> parts)
    : field_(field),
      output_(output_read_by(mesher, field.info())),
      voxel_(field.world().voxel_size),
      reach_(voxel_ * kReachInVoxels),
      parts_(std::move(parts)),
      // Twice, because a side that was trimmed tightens the bounds of the others.
      extent_(trim(trim(box_around(parts_, reach_)))) {}

bool SurfaceFinder::means_solid(double value) const {
    return output_ == Output::Type ? value > 0 : value <= 0;
}

bool SurfaceFinder::is_solid(const Vec3& position) const {
    return means_solid(field_.sample(position, output_));
}

bool SurfaceFinder::may_hold_surface(const Box& box) const {
    const Range range = field_.range(box, output_);
    return means_solid(range.low) != means_solid(range.high);
}

Box SurfaceFinder::trim(Box box) const {
    for (int side = 0; side < 6; ++side) {
        const int axis = side / 2;
        Box slab = box;
        double& face = (side % 2 == 0 ? box.min : box.max)[axis];
        double& cut = (side % 2 == 0 ? slab.max : slab.min)[axis];
        double too_deep = cut;
        for (int step = 0; step < kMostHalvings && std::abs(too_deep - face) > voxel_; ++step) {
            cut = (face + too_deep) / 2;
            (may_hold_surface(slab) ? too_deep : face) = cut;
        }
    }
    return box;
}

bool SurfaceFinder::is_bounded() const { return longest_side(extent_) < reach_; }

std::optional<Vec3> SurfaceFinder::find(const Vec3& start) const {
    if (const std::optional<Vec3> ground = find_in_column(start)) return ground;
    const std::optional<Vec3> opposite = find_opposite(start);
    if (!opposite) return std::nullopt;
    if (const std::optional<Vec3> ground = find_in_column(*opposite)) return ground;
    return bisect(start, *opposite);
}

/// Takes the highest crossing where the world has a top, so that caves do not distract; otherwise
/// the nearest.
std::optional<Vec3> SurfaceFinder::find_in_column(const Vec3& start) const {
    std::vector<Vec3> column{start};
    const double farthest = reach_ + std::abs(start.y);
    for (double offset = voxel_ / 2; offset < farthest;) {
        column.push_back(start + Vec3{0, offset, 0});
        column.push_back(start - Vec3{0, offset, 0});
        offset += std::max(voxel_ / 2, offset / 64);
    }
    std::ranges::sort(column, std::greater(), &Vec3::y);
    std::vector<double> values(column.size());
    field_.sample(column, values, output_);

    const bool has_top = extent_.max.y < reach_ / 2;
    const auto distance = [&](std::size_t at) { return std::abs(column[at].y - start.y); };
    std::size_t best = 0;
    for (std::size_t at = 1; at < column.size(); ++at) {
        if (means_solid(values[at - 1]) == means_solid(values[at])) continue;
        if (best == 0 || (!has_top && distance(at) < distance(best))) best = at;
    }
    if (best == 0) return std::nullopt;
    return bisect(column[best - 1], column[best]);
}

/// A point of the other kind than `start`. Splits first the boxes whose centre comes nearest to
/// being one, and among equals those nearest to `start`.
std::optional<Vec3> SurfaceFinder::find_opposite(const Vec3& start) const {
    const bool starts_solid = is_solid(start);
    std::multimap<std::pair<double, double>, Box> queue;
    for (const Box& part : parts_)
        queue.insert({{0, distance_between(centre_of(part), start)}, part});
    if (parts_.empty()) queue.insert({{0, 0}, extent_});
    for (int searched = 0; searched < kMostBoxesSearched && !queue.empty(); ++searched) {
        const Box box = queue.extract(queue.begin()).mapped();
        for (int number = 0; number < 8; ++number) {
            const Box part = octant(box, number);
            Vec3 centre = centre_of(part);
            // Where a brush stored a lone voxel, little but the voxel itself is solid.
            for (int axis = 0; axis < 3 && !parts_.empty(); ++axis)
                centre[axis] = std::round(centre[axis] / voxel_) * voxel_;
            const double value = field_.sample(centre, output_);
            if (means_solid(value) != starts_solid) return centre;
            if (longest_side(part) < voxel_ || !may_hold_surface(part)) continue;
            queue.insert({{std::abs(value), distance_between(centre, start)}, part});
        }
    }
    return std::nullopt;
}

Vec3 SurfaceFinder::bisect(Vec3 a, Vec3 b) const {
    const bool a_is_solid = is_solid(a);
    for (int step = 0; step < kMostHalvings; ++step) {
        const Vec3 middle = centre_of({a, b});
        (is_solid(middle) == a_is_solid ? a : b) = middle;
    }
    return a;
}

}  // namespace karst
