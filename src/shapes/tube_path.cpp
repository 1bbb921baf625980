#include "shapes/tube_path.h"

#include <algorithm>
#include <cmath>

#include "base/assertion.h"
#include "base/box_math.h"

namespace karst {
namespace {

/// The path strays from the curve by this share of the radius, unless a span has its most segments.
constexpr double kPathTolerance = 1.0 / 64;
constexpr double kMostSegmentsInSpan = 32;

double length_of(const Vec3& v) { return std::sqrt(dot(v, v)); }

/// The curve's velocity at point `i`, for a parameter that runs like the length of the chords. It
/// is that of the parabola through the point and its neighbours, and at an end that of the chord.
Vec3 velocity_at(std::span<const Vec3> points, std::size_t i) {
    if (i == 0) return normalized(points[1] - points[0]);
    const Vec3 before = points[i] - points[i - 1];
    if (i + 1 == points.size()) return normalized(before);
    const Vec3 after = points[i + 1] - points[i];
    const double share = length_of(before) / (length_of(before) + length_of(after));
    return normalized(before) * (1 - share) + normalized(after) * share;
}

/// Appends the cubic from point `i` to the next, without its start.
void append_span(std::span<const Vec3> points, std::size_t i, double tolerance,
                 std::vector<Vec3>& path) {
    const Vec3 chord = points[i + 1] - points[i];
    const double length = length_of(chord);
    // How far the velocity at each end differs from that of a straight run.
    const Vec3 leaving = velocity_at(points, i) * length - chord;
    const Vec3 arriving = velocity_at(points, i + 1) * length - chord;
    // With n segments it strays by at most an eighth of the largest acceleration over n squared.
    const double acceleration =
        std::max(length_of(leaving * 4 + arriving * 2), length_of(leaving * 2 + arriving * 4));
    const double needed = std::sqrt(acceleration / (8 * std::max(tolerance, length * 0x1p-20)));
    const auto segments = static_cast<int>(std::ceil(std::clamp(needed, 1.0, kMostSegmentsInSpan)));
    for (int n = 1; n < segments; ++n) {
        const double t = 1.0 * n / segments;
        path.push_back(points[i] + chord * t + (leaving * (1 - t) - arriving * t) * (t * (1 - t)));
    }
    path.push_back(points[i + 1]);
}

}  // namespace

std::vector<Vec3> tube_path(const shapes::Tube& tube) {
    KARST_ASSERT(tube.points.size() >= 2);
    std::vector<Vec3> points{tube.points.front()};
    for (const Vec3& point : tube.points) {
        if (length_of(point - points.back()) > 1e-100) points.push_back(point);
    }
    if (points.size() <= 2) return {points.front(), points.back()};
    std::vector<Vec3> path{points.front()};
    for (std::size_t i = 0; i + 1 < points.size(); ++i)
        append_span(points, i, tube.radius * kPathTolerance, path);
    return path;
}

std::vector<double> tube_table(std::span<const Vec3> path, const Vec3& centre, double scale) {
    std::vector<Vec3> corners(path.begin(), path.end());
    for (Vec3& corner : corners) corner = (corner - centre) * scale;
    std::vector<double> table;
    for (std::size_t i = 0; i + 1 < corners.size(); ++i) {
        const Vec3 start = corners[i], step = corners[i + 1] - start;
        const Vec3 way = step == Vec3{} ? step : normalized(step);
        table.insert(table.end(),
                     {start.x, start.y, start.z, way.x, way.y, way.z, length_of(step)});
    }
    const double rounding = farthest_coordinate(box_of_points(corners)) * 0x1p-18;
    for (std::size_t first = 0; first + 1 < corners.size(); first += kTubeGroup) {
        const Box box = box_of_points(
            std::span(corners).subspan(first, std::min(kTubeGroup + 1, corners.size() - first)));
        const Vec3 middle = box.min * 0.5 + box.max * 0.5;
        table.insert(table.end(), {middle.x, middle.y, middle.z,
                                   length_of(box.max - middle) * 1.001 + rounding});
    }
    return table;
}

}  // namespace karst
