#include "gpu/render/survey.h"

#include "field/surface_finder.h"
#include "gpu/render/view.h"

namespace karst::render {
namespace {

constexpr int kSurveyCells = 40;
constexpr double kLandscapeVoxels = 192;

Box hull_of(const std::vector<Vec3>& points) {
    Box box{points.front(), points.front()};
    for (const Vec3& point : points) box = hull(box, {point, point});
    return box;
}

void add_corners(std::vector<Vec3>& points, const Box& box) {
    for (int bits = 0; bits < 8; ++bits) {
        points.push_back({(bits & 1 ? box.max : box.min).x, (bits & 2 ? box.max : box.min).y,
                          (bits & 4 ? box.max : box.min).z});
    }
}

/// In a world with no generator, the boxes of the modifiers that add matter, if all have one.
std::vector<Box> modifier_boxes(const World& world) {
    std::vector<Box> boxes;
    if (!std::holds_alternative<std::monostate>(world.generator)) return boxes;
    for (const Shape& shape : world.modifiers) {
        if (shape.operation != Operation::Union) continue;
        const std::optional<Box> bounds = bounds_of(shape);
        if (!bounds) return {};
        boxes.push_back(grown(*bounds, shape.smoothness / 4));
    }
    return boxes;
}

/// The first and last solid sample of each row of a coarse grid, along all three axes.
struct Outline {
    std::vector<Vec3> points;
    bool is_enclosed = true;  ///< All the samples on the box's faces are air.
};

Outline outline_of(const Field& field, const Box& box) {
    constexpr int kSide = kSurveyCells + 1;
    constexpr std::array kStrides{1, kSide, kSide * kSide};
    std::vector<Vec3> grid(std::size_t{kSide} * kSide * kSide);
    for (int i = 0; i < int(grid.size()); ++i) {
        for (int axis = 0; axis < 3; ++axis) {
            const int step = i / kStrides[axis] % kSide;
            grid[i][axis] = std::lerp(box.min[axis], box.max[axis], double(step) / kSurveyCells);
        }
    }
    const bool has_sdf = field.info().has_sdf || !field.info().has_type;
    std::vector<double> values(grid.size());
    field.sample(grid, values, has_sdf ? Output::Sdf : Output::Type);

    Outline outline;
    for (const int stride : kStrides) {
        for (int start = 0; start < int(grid.size()); ++start) {
            if (start / stride % kSide != 0) continue;
            int first = kSide;
            int last = -1;
            for (int step = 0; step < kSide; ++step) {
                if ((values[start + step * stride] > 0) == has_sdf) continue;
                first = std::min(first, step);
                last = step;
            }
            if (last < 0) continue;
            outline.is_enclosed &= first > 0 && last < kSurveyCells;
            outline.points.push_back(grid[start + first * stride]);
            outline.points.push_back(grid[start + last * stride]);
        }
    }
    return outline;
}

Survey body_of(std::vector<Vec3> points, double voxel) {
    Survey survey{.kind = TerrainKind::Body, .centre = centre_of(hull_of(points)), .radius = voxel};
    std::vector<double> radii;
    radii.reserve(points.size());
    for (const Vec3& point : points) radii.push_back(length_of(point - survey.centre));
    std::ranges::sort(radii);
    survey.radius = std::max(survey.radius, radii.back());
    // The lowest quarter may be craters, and samples that lie up to a cell deep.
    survey.lowest_radius = radii[radii.size() / 4];
    const Box box = hull_of(points);
    const Vec3 sides = box.max - box.min;
    const bool is_even = std::min({sides.x, sides.y, sides.z}) > 0.8 * width_of(box);  // No ring.
    if (is_even && survey.lowest_radius > 0.78 * survey.radius) survey.kind = TerrainKind::Planet;
    survey.points = std::move(points);
    return survey;
}

/// Bounds can be loose, so it looks again at the box around what it found.
std::optional<Survey> find_body(const Field& field, Box box) {
    const double voxel = field.world().voxel_size;
    box = grown(box, 2 * voxel + 0.01 * width_of(box));
    Outline outline = outline_of(field, box);
    if (outline.points.empty() || !outline.is_enclosed) return std::nullopt;
    const Box found = hull_of(outline.points);
    if (width_of(found) < 0.7 * width_of(box)) {
        Outline closer = outline_of(field, grown(found, width_of(box) / kSurveyCells));
        if (!closer.points.empty()) outline = std::move(closer);
    }
    return body_of(std::move(outline.points), voxel);
}

Survey body_of_boxes(const std::vector<Box>& boxes, double voxel) {
    std::vector<Vec3> points;
    for (const Box& box : boxes) add_corners(points, box);
    Survey survey = body_of(std::move(points), voxel);
    survey.kind = TerrainKind::Body;
    return survey;
}

/// Whether there is only air high above a point.
bool has_sky(const SurfaceFinder& finder, const Vec3& ground, double radius) {
    for (int i = 0; i < 64; ++i) {
        const Vec3 offset{std::cos(2.4 * i), 8 + 0.5 * i, std::sin(2.4 * i)};
        if (finder.is_solid(ground + offset * radius)) return false;
    }
    return true;
}

}  // namespace

Survey survey_of(const Field& field, const std::optional<Box>& region) {
    const World& world = field.world();
    const double voxel = world.voxel_size;
    const std::vector<Box> parts = region ? std::vector{*region} : modifier_boxes(world);
    if (!parts.empty()) return body_of_boxes(parts, voxel);

    const SurfaceFinder finder(field, Mesher::Auto, {});
    const std::optional<Vec3> ground =
        finder.find(world.bounds ? centre_of(*world.bounds) : Vec3{});
    if (finder.is_bounded() && ground) {
        if (auto body = find_body(field, finder.extent())) return *body;
        // Too thin for the grid; unless it is a hollow in solid ground.
        if (!finder.is_solid(grown(finder.extent(), 2 * voxel).max)) {
            return body_of_boxes({finder.extent()}, voxel);
        }
    }
    if (world.bounds) {
        if (auto body = find_body(field, *world.bounds)) return *body;
    }
    if (!ground) return {.radius = kLandscapeVoxels * voxel};

    double radius = kLandscapeVoxels * voxel;
    if (world.bounds) {
        const Vec3 size = world.bounds->max - world.bounds->min;
        radius = std::max({size.x / 2, size.z / 2, 8 * voxel});
    }
    if (!field.info().has_sdf) radius = std::min(radius, 64 * voxel);
    const bool is_open = has_sky(finder, *ground, std::max(radius, kLandscapeVoxels * voxel));
    return {is_open ? TerrainKind::Landscape : TerrainKind::Caves, *ground, radius};
}

}  // namespace karst::render
