#include "region.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "field/surface_finder.h"
#include "karst/changes.h"
#include "karst/error.h"
#include "mesh/column_mesher.h"
#include "numbers.h"

namespace karst::cli {
namespace {

constexpr double kPatchCells = 256;
constexpr double kLargestBodyCells = 512;
constexpr double kMostTriangles = 2e8;

double cell_size(const Field& field, int lod) { return std::ldexp(field.world().voxel_size, lod); }

/// The box grown to whole multiples of 16 cells, by at least one cell.
Box rounded_out(Box box, double cell) {
    const double step = 16 * cell;
    for (int axis = 0; axis < 3; ++axis) {
        box.min[axis] = std::floor((box.min[axis] - cell) / step) * step;
        box.max[axis] = std::ceil((box.max[axis] + cell) / step) * step;
    }
    return box;
}

/// A square of terrain, as tall as its hills need, up to twice its width.
Box patch_around(const SurfaceFinder& finder, Vec3 centre, double cell) {
    for (int axis = 0; axis < 3; ++axis) {
        centre[axis] = std::round(centre[axis] / (32 * cell)) * 32 * cell;
    }
    const Vec3 half = Vec3{0.5, 1, 0.5} * (kPatchCells * cell);
    Box patch{centre - half, centre + half};
    const Box needed = rounded_out(finder.trim(patch), cell);
    patch.min.y = std::max(patch.min.y, needed.min.y);
    patch.max.y = std::min(patch.max.y, needed.max.y);
    return patch;
}

/// The lowest LOD, from `lod` up, at which a body is small enough to mesh whole.
int lod_for_body(const Field& field, const Box& body, int lod) {
    while (longest_side(body) > kLargestBodyCells * cell_size(field, lod)) ++lod;
    return lod;
}

bool contains(const Box& box, const Vec3& p) {
    return p.x >= box.min.x && p.y >= box.min.y && p.z >= box.min.z && p.x <= box.max.x &&
           p.y <= box.max.y && p.z <= box.max.z;
}

/// In a world with no generator, boxes around all that there is: what shapes add and what brushes
/// changed. None if there is a generator, or a plane adds matter.
std::optional<std::vector<Box>> built_parts(const OpenedWorld& opened) {
    const World& world = opened.field().world();
    if (!std::holds_alternative<std::monostate>(world.generator)) return std::nullopt;
    std::vector<Box> parts;
    if (opened.sculptor && opened.sculptor->statistics().chunks > 0)
        parts = changed_regions(opened.unedited, opened.field(), 0).value_or(parts);
    std::vector<Shape> shapes = opened.saved_shapes();
    shapes.insert(shapes.end(), world.modifiers.begin(), world.modifiers.end());
    for (const Shape& shape : shapes) {
        if (shape.operation != Operation::Union) continue;
        const std::optional<Box> bounds = bounds_of(shape);
        if (!bounds) return std::nullopt;
        const Vec3 blend = Vec3{1, 1, 1} * shape.smoothness;
        parts.push_back({bounds->min - blend, bounds->max + blend});
    }
    return parts;
}

/// A search of the whole world could miss small things that were built far from the origin.
SurfaceFinder finder_of(const OpenedWorld& opened, Mesher mesher) {
    return {opened.field(), mesher, built_parts(opened).value_or(std::vector<Box>())};
}

/// The mean number of times that a line along `axis` crosses the surface in the box. Crossings
/// between two samples may be missed, so it errs low.
double mean_crossings(const Field& field, const Box& box, int axis) {
    constexpr int kLines = 64;
    constexpr int kSamples = 64;
    const Vec3 size = box.max - box.min;
    std::array<Vec3, kSamples> points;
    std::array<double, kSamples> values{};
    int crossings = 0;
    for (int line = 0; line < kLines; ++line) {
        for (int n = 0; n < kSamples; ++n) {
            const std::array shares{n / (kSamples - 1.0), (line + 0.5) / kLines,
                                    (line * 27 % kLines + 0.5) / kLines};
            for (int turn = 0; turn < 3; ++turn) {
                const int along = (axis + turn) % 3;
                points[n][along] = box.min[along] + size[along] * shares[turn];
            }
        }
        field.sample(points, values);
        for (int n = 1; n < kSamples; ++n)
            crossings += (values[n - 1] <= 0) != (values[n] <= 0) ? 1 : 0;
    }
    return 1.0 * crossings / kLines;
}

}  // namespace

void check_mesh_fits(const Field& field, const Box& box, const MeshOptions& options) {
    // Merging may leave very few.
    if (uses_blocky_mesher(field, options) && options.merge_faces) return;
    const Vec3 cells = (box.max - box.min) * (1 / cell_size(field, options.lod));
    const double volume = cells.x * cells.y * cells.z;
    // Each edge that the surface crosses gives two triangles, and a cell has three edges.
    if (!std::isfinite(volume) || 6 * volume < kMostTriangles) return;
    double triangles = 0;
    for (int axis = 0; axis < 3; ++axis)
        triangles += 2 * mean_crossings(field, box, axis) * volume / cells[axis];
    if (triangles <= kMostTriangles) return;
    throw Error(
        fmt::format("the box holds about {:.2g} triangles, and the limit is {:g}; use a smaller "
                    "box, a higher --lod, or karst bake",
                    triangles, kMostTriangles));
}

Region choose_region(const OpenedWorld& opened, const std::optional<Box>& given,
                     const MeshOptions& options) {
    const Field& field = opened.field();
    if (given) return {*given, ""};
    if (const std::optional<Box>& bounds = field.world().bounds) {
        return {*bounds, "the world's bounds"};
    }
    const double cell = cell_size(field, options.lod);
    const SurfaceFinder finder = finder_of(opened, options.mesher);
    const std::optional<Vec3> surface = finder.find({});
    if (!surface) {
        const Vec3 half = Vec3{0.5, 0.5, 0.5} * (kPatchCells * cell);
        return {{Vec3{} - half, half}, "a cube around the origin"};
    }
    Region patch{patch_around(finder, *surface, cell), "a patch of the surface"};
    if (!finder.is_bounded()) return patch;
    const int lod = lod_for_body(field, finder.extent(), options.lod);
    if (lod == options.lod) return {rounded_out(finder.extent(), cell), "the whole surface"};
    patch.reason += fmt::format("; --lod {} takes in all of it", lod);
    return patch;
}

std::optional<Box> built_region(const OpenedWorld& opened) {
    const auto parts = built_parts(opened);
    if (!parts || parts->empty()) return std::nullopt;
    return finder_of(opened, Mesher::Auto).extent();
}

std::string explain_empty(const OpenedWorld& opened, const Box& box, const MeshOptions& options) {
    const Field& field = opened.field();
    if (const auto parts = built_parts(opened); parts && parts->empty()) {
        return "the world has no generator, so it is all air";
    }
    const double cell = cell_size(field, options.lod);
    const SurfaceFinder finder = finder_of(opened, options.mesher);
    // With no triangles, every corner of every cell is of one kind.
    Vec3 corner;
    for (int axis = 0; axis < 3; ++axis) corner[axis] = std::floor(box.min[axis] / cell) * cell;
    const char* kind = finder.is_solid(corner) ? "solid" : "air";

    const std::optional<Vec3> surface = finder.find(centre_of(box));
    if (!surface) {
        return fmt::format("the box is all {}, and no surface was found elsewhere in the world",
                           kind);
    }
    const std::string where = point_text(*surface, field.world().voxel_size);
    const Vec3 inset{cell, cell, cell};
    if (contains({box.min + inset, box.max - inset}, *surface)) {
        return fmt::format(
            "every sample in the box is {}: what lies near {} is thinner than a "
            "cell of {}; try a {}",
            kind, where, cell, options.lod > 0 ? "lower --lod" : "smaller voxel_size");
    }
    return fmt::format("the box is all {}; there is a surface near {}: try --box {}", kind, where,
                       box_text(patch_around(finder, *surface, cell)));
}

}  // namespace karst::cli
