// The questions that scripts can ask a terrain. They are in global space, and need nothing loaded.

#include <cmath>
#include <limits>

#include "convert/cubes.h"
#include "karst/changes.h"
#include "karst/queries.h"
#include "nodes/terrain_node.h"

namespace karst::godot {
namespace {

Vec3 local_point(TerrainNode& terrain, const gd::Vector3& position) {
    return sample_point(terrain.field(), terrain.placement().inverse().point(from_godot(position)));
}

Box local_box(TerrainNode& terrain, const gd::Aabb& area) {
    return terrain.placement().inverse().around(from_godot(area));
}

/// Cubes have no distances, so they get half a voxel either way.
void sample_distances(const Field& field, std::span<const Vec3> points, std::span<double> values) {
    if (!is_blocky(field)) return field.sample(points, values);
    field.sample(points, values, Output::Type);
    for (double& value : values) value = (value == 0 ? 0.5 : -0.5) * field.world().voxel_size;
}

double sample_one(TerrainNode& terrain, const gd::Vector3& position) {
    const Vec3 point = local_point(terrain, position);
    double value = 0;
    sample_distances(terrain.field(), {&point, 1}, {&value, 1});
    return value * terrain.placement().scale();
}

std::vector<float> sample_many(TerrainNode& terrain, const std::vector<gd::Vector3>& positions) {
    const Placement to_terrain = terrain.placement().inverse();
    std::vector<Vec3> points;
    points.reserve(positions.size());
    for (const gd::Vector3& position : positions)
        points.push_back(sample_point(terrain.field(), to_terrain.point(from_godot(position))));
    std::vector<double> values(points.size());
    sample_distances(terrain.field(), points, values);
    const double scale = terrain.placement().scale();
    std::vector<float> distances;
    distances.reserve(values.size());
    for (const double value : values) distances.push_back(static_cast<float>(value * scale));
    return distances;
}

/// The hit's position, normal and distance are global.
std::optional<Hit> cast_ray(TerrainNode& terrain, const Vec3& origin, const Vec3& direction,
                            double max_distance) {
    const Placement placement = terrain.placement();
    const Placement to_terrain = placement.inverse();
    const Vec3 along = to_terrain.direction(normalized(direction));
    std::optional<Hit> hit =
        raycast(terrain.field(), {to_terrain.point(origin), along, max_distance * length(along)});
    if (!hit) return hit;
    hit->distance /= length(along);
    hit->position = placement.point(hit->position);
    hit->normal = to_terrain.normal_back(hit->normal);
    return hit;
}

gd::Dictionary describe_hit(TerrainNode& terrain, const gd::Vector3& origin,
                            const gd::Vector3& direction, double max_distance) {
    const std::optional<Hit> hit =
        cast_ray(terrain, from_godot(origin), from_godot(direction), max_distance);
    if (!hit) return {};
    return {gd::Variant::dictionary({{"position", to_godot(hit->position)},
                                     {"normal", to_godot(hit->normal)},
                                     {"distance", hit->distance},
                                     {"material_index", hit->material},
                                     {"block_type", hit->type}})};
}

double ground_below(TerrainNode& terrain, const gd::Vector3& position, double max_drop) {
    const std::optional<Hit> hit = cast_ray(terrain, from_godot(position), {0, -1, 0}, max_drop);
    return hit ? hit->position.y : std::numeric_limits<double>::quiet_NaN();
}

gd::Vector2 range_in(TerrainNode& terrain, const gd::Aabb& area) {
    const Range range = terrain.field().range(local_box(terrain, area));
    const double scale = terrain.placement().scale();
    constexpr float kFar = std::numeric_limits<float>::infinity();
    return {std::nextafter(static_cast<float>(range.low * scale), -kFar),
            std::nextafter(static_cast<float>(range.high * scale), kFar)};
}

template <Output kOutput>
int sample_index(TerrainNode& terrain, const gd::Vector3& position) {
    return static_cast<int>(terrain.field().sample(local_point(terrain, position), kOutput));
}

}  // namespace

void register_queries(gd::ClassBuilder<TerrainNode>& type) {
    type.method("sample", sample_one, {"position"});
    type.method("sample_many", sample_many, {"positions"});
    type.method("get_normal",
                [](TerrainNode& terrain, const gd::Vector3& position) {
                    const Vec3 normal = normal_at(terrain.field(), local_point(terrain, position));
                    return to_godot(terrain.placement().inverse().normal_back(normal));
                },
                {"position"});
    type.method("get_material_index", sample_index<Output::Material>, {"position"});
    type.method("get_block_type", sample_index<Output::Type>, {"position"});
    type.method("get_range", range_in, {"area"});
    type.method("get_region_hash",
                [](TerrainNode& terrain, const gd::Aabb& area) {
                    return static_cast<std::int64_t>(
                        region_hash(terrain.field(), local_box(terrain, area)));
                },
                {"area"});
    type.method("get_ground_height", ground_below, {"position", "max_drop"}, {100000.0});
    type.method("raycast", describe_hit, {"origin", "direction", "max_distance"}, {1000.0});
}

}  // namespace karst::godot
