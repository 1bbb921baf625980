#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "field/box_bounder.h"
#include "field/cells.h"
#include "field/normals.h"
#include "field/upright_line.h"
#include "karst/error.h"
#include "karst/queries.h"

namespace karst {
namespace {

/// A stretch of a ray is cut into this many pieces, which are bounded in one batch.
constexpr std::size_t kPieces = kWidestVector;

/// If set, the shapes that give the right signs along some stretch.
using Shapes = std::optional<ShapeList>;

/// In voxels: how far sphere tracing moves at least.
constexpr double kShortestStep = 1.0 / 16;

/// The points of a ray, as the field is asked about them.
class Path {
public:
    Path(const Field& field, const Ray& ray)
        : origin_(ray.origin),
          voxel_size_(field.world().voxel_size),
          is_blocky_(!field.info().has_sdf) {
        const Vec3& d = ray.direction;
        if (!is_finite(origin_) || !is_finite(d))
            throw Error("a ray's origin and direction must be finite");
        if (!(ray.max_distance >= 0 && std::isfinite(ray.max_distance))) {
            throw Error(fmt::format("a ray's length must be finite and not negative, not {}",
                                    ray.max_distance));
        }
        if (d == Vec3{}) throw Error("a ray's direction must not be zero");
        direction_ = normalized(d);
    }

    [[nodiscard]] const Vec3& direction() const { return direction_; }
    [[nodiscard]] bool is_upright() const { return direction_.x == 0 && direction_.z == 0; }
    [[nodiscard]] bool is_blocky() const { return is_blocky_; }
    [[nodiscard]] Vec3 at(double distance) const { return origin_ + direction_ * distance; }

    /// A cube has the value of its lowest corner. Each coordinate is monotonic in the distance,
    /// rounding included, so the box between two of these points holds all those between them.
    [[nodiscard]] Vec3 sample_at(double distance) const {
        return {sample_at(distance, 0), sample_at(distance, 1), sample_at(distance, 2)};
    }
    [[nodiscard]] double sample_at(double distance, int axis) const {
        const double at = origin_[axis] + direction_[axis] * distance;
        return is_blocky_ ? std::floor(at / voxel_size_) * voxel_size_ : at;
    }

    [[nodiscard]] double tolerance(double distance) const {
        return std::max(kRayTolerance * voxel_size_, distance * 0x1p-44);
    }

private:
    Vec3 origin_;
    Vec3 direction_;
    double voxel_size_;
    bool is_blocky_;
};

/// Searches the pieces of a ray in order, and looks closer only at those whose bounds reach zero.
template <class T>
class BoundedSearch {
public:
    /// `sdf` is the generator along the path.
    BoundedSearch(const FieldView& view, const Path& path, const Tape& sdf, BoxBounder<T>& bounder)
        : view_(view), path_(path), sdf_(sdf), bounder_(bounder) {}

    [[nodiscard]] bool starts_in_ground() {
        const Vec3 start = path_.sample_at(0);
        double value = 0;
        sample({&start, 1}, {&value, 1}, shapes_around(start));
        return value <= 0;
    }

    /// The first solid distance after `from`, up to `to`.
    std::optional<double> search(double from, double to, Shapes shapes = {}) {
        Cuts cuts;
        for (std::size_t i = 0; i < kPieces; ++i)
            cuts[i] = from + (to - from) / kPieces * static_cast<double>(i);
        cuts[kPieces] = to;
        if (to - from <= kPieces * path_.tolerance(to)) return first_solid_end(cuts, shapes);
        BoxRow<T> pieces = boxes_between(cuts);
        Shapes within = bounder_.bound_signs(view_, sdf_, pieces, shapes);
        std::vector<const PlacedShape*> kept;
        if (within) {
            kept.assign(within->begin(), within->end());
            within = kept;
        }
        for (std::size_t i = 0; i < kPieces; ++i) {
            if (pieces.low[i] > 0) continue;
            if (const auto found = search(cuts[i], cuts[i + 1], within)) return found;
        }
        return std::nullopt;
    }

private:
    using Cuts = std::array<double, kPieces + 1>;

    BoxRow<T> boxes_between(const Cuts& cuts) {
        BoxRow<T> boxes;
        for (int axis = 0; axis < 3; ++axis) {
            std::array<T, kPieces + 1> ends;
            ends.fill(narrow<T>(path_.sample_at(cuts[0], axis)));
            for (std::size_t i = 1; path_.direction()[axis] != 0 && i <= kPieces; ++i)
                ends[i] = narrow<T>(path_.sample_at(cuts[i], axis));
            const bool rises = path_.direction()[axis] >= 0;
            std::copy_n(ends.begin() + (rises ? 0 : 1), kPieces, boxes.min[axis].begin());
            std::copy_n(ends.begin() + (rises ? 1 : 0), kPieces, boxes.max[axis].begin());
        }
        return boxes;
    }

    /// None at all, if no edit can change the sign at the point.
    [[nodiscard]] Shapes shapes_around(const Vec3& point) const {
        const Box box = with_cells({point, point}, view_.world);
        if (view_.edits.has_chunks_in(box) || view_.edits.has_shapes_near(box, 0))
            return std::nullopt;
        return ShapeList();
    }

    void sample(std::span<const Vec3> positions, std::span<double> values, Shapes shapes) {
        if (shapes && shapes->empty()) return view_.evaluate(sdf_, positions, values);
        const auto points = view_.borrow<PointSampler<T>>();
        if (shapes) return points->sample_among(view_, sdf_, *shapes, positions, values);
        // The voxels of chunks are blended with neighbours that lie off the path.
        const Tape& sdf = view_.edits.chunks.empty() ? sdf_ : view_.program.sdf;
        std::ranges::transform(points->sample(view_, sdf, positions, false), values.begin(),
                               &PointSample::sdf);
    }

    std::optional<double> first_solid_end(const Cuts& cuts, Shapes shapes) {
        std::array<Vec3, kPieces> ends;
        for (std::size_t i = 0; i < kPieces; ++i) ends[i] = path_.sample_at(cuts[i + 1]);
        std::array<double, kPieces> values;
        sample(ends, values, shapes);
        for (std::size_t i = 0; i < kPieces; ++i) {
            if (values[i] <= 0) return cuts[i + 1];
        }
        return std::nullopt;
    }

    const FieldView& view_;
    const Path& path_;
    const Tape& sdf_;
    BoxBounder<T>& bounder_;
};

/// The stretches grow from a length that divides down to the tolerance in whole levels.
std::optional<double> search_by_bounds(const FieldView& view, const Path& path,
                                       double max_distance) {
    return view.in_precision([&]<class T>(T) -> std::optional<double> {
        const auto bounder = view.borrow<BoxBounder<T>>();
        const auto line = view.borrow<UprightLine<T>>();
        const Vec3 start = path.sample_at(0);
        const Tape& sdf = path.is_upright() && view.world.optimizations.xz_caching
                              ? line->through(view.program.sdf, start.x, start.z)
                              : view.program.sdf;
        BoundedSearch<T> search(view, path, sdf, *bounder);
        if (search.starts_in_ground()) return 0;
        double stretch = path.tolerance(0) * 0xffff;
        for (double from = 0; from < max_distance; stretch *= from >= 4 * stretch ? kPieces : 1) {
            const double to = std::min(from + stretch, max_distance);
            if (const auto found = search.search(from, to)) return found;
            from = to;
        }
        return std::nullopt;
    });
}

/// Shortens a step until it cannot jump over an edit. Values near a shape tell of it, but those
/// farther off, and those near a chunk, need not.
double step_among_edits(const FieldView& view, const Path& path, double from, double step) {
    const double voxel_size = view.world.voxel_size;
    for (; step > voxel_size / 4; step /= 2) {
        const Vec3 start = path.at(from), end = path.at(from + step);
        const Box box = with_cells(hull(Box{start, start}, Box{end, end}), view.world);
        const auto touches = [&](const TreeNode& node) { return is_within(node.core, box); };
        if (!view.edits.chunks.has(touches) &&
            (step <= kExactVoxels * voxel_size || !view.edits.shapes.has(touches)))
            break;
    }
    return step;
}

std::optional<double> sphere_trace(const Field& field, const Path& path, double max_distance,
                                   double slope) {
    const auto value_at = [&](double distance) { return field.sample(path.sample_at(distance)); };
    double air = 0;
    double next = 0;
    for (double value = value_at(0); value > 0; value = value_at(next)) {
        if (next == max_distance) return std::nullopt;
        air = next;
        const double shortest = path.tolerance(air) * (kShortestStep / kRayTolerance);
        const double safe = std::min(path.is_blocky() ? 0 : value / slope, max_distance);
        next = std::min(air + std::max(step_among_edits(view_of(field), path, air, safe), shortest),
                        max_distance);
    }
    while (next - air > path.tolerance(next)) {
        const double middle = air / 2 + next / 2;
        (value_at(middle) > 0 ? air : next) = middle;
    }
    return next;
}

std::optional<double> first_solid(const Field& field, const Path& path, double max_distance) {
    const auto* user = std::get_if<UserGenerator>(&field.world().generator);
    if (user != nullptr && (path.is_blocky() || (!user->bounds && !user->lipschitz))) {
        return sphere_trace(field, path, max_distance, user->distance_tolerance.value_or(1));
    }
    return search_by_bounds(view_of(field), path, max_distance);
}

/// The face through which the ray entered its cube; zero if it started there.
Vec3 face_normal(const Path& path, double distance) {
    const Vec3 before = path.sample_at(std::max(0.0, distance - path.tolerance(distance)));
    const Vec3 after = path.sample_at(distance);
    Vec3 normal;
    for (int axis = 0; axis < 3 && normal == Vec3{}; ++axis) {
        if (before[axis] != after[axis]) normal[axis] = before[axis] > after[axis] ? 1 : -1;
    }
    return normal;
}

/// The hit and the samples of its normal are taken together, since they meet the same shapes.
void describe_ground(const Field& field, const Path& path, Hit& hit) {
    const FieldView& view = view_of(field);
    std::array<Vec3, 1 + kNormalSamples> positions{path.sample_at(hit.distance)};
    place_normal_samples(view.world, hit.position, std::span(positions).last<kNormalSamples>());
    const std::span<const Vec3> wanted =
        std::span(positions).first(path.is_blocky() ? 1 : positions.size());
    std::array<double, positions.size()> values{};
    check_positions(wanted, wanted.size());
    PointSample ground{.type = 1};
    if (view.edits.empty() && !field.info().has_type) {
        view.evaluate(view.program.sdf, wanted, values);
    } else {
        view.in_precision([&]<class T>(T) {
            const auto points = view.borrow<PointSampler<T>>();
            const auto samples = points->sample(view, view.program.sdf, wanted, true);
            std::ranges::transform(samples, values.begin(), &PointSample::sdf);
            ground = samples.front();
        });
    }
    hit.normal = path.is_blocky() ? face_normal(path, hit.distance)
                                  : normal_from(std::span(values).last<kNormalSamples>());
    if (hit.normal == Vec3{}) hit.normal = Vec3{} - path.direction();
    hit.material = material_at(view, positions.front(), ground.coat);
    hit.type = ground.type;
}

}  // namespace

std::optional<Hit> raycast(const Field& field, const Ray& ray) {
    const Path path(field, ray);
    const std::optional<double> distance = first_solid(field, path, ray.max_distance);
    if (!distance) return std::nullopt;
    Hit hit{.distance = *distance, .position = path.at(*distance)};
    describe_ground(field, path, hit);
    return hit;
}

std::optional<double> ground_height(const Field& field, const Vec3& position, double max_drop) {
    const std::optional<double> drop =
        first_solid(field, Path(field, {position, {0, -1, 0}, max_drop}), max_drop);
    if (!drop) return std::nullopt;
    return position.y - *drop;
}

}  // namespace karst
