#include "karst/queries.h"

#include "capi/structs.h"
#include "capi/world.h"
#include "karst/changes.h"

using namespace karst;
using namespace karst::capi;

namespace {

static_assert(Output{KARST_OUTPUT_SDF} == Output::Sdf &&
              Output{KARST_OUTPUT_TYPE} == Output::Type &&
              Output{KARST_OUTPUT_MATERIAL} == Output::Material);

Output output_of(uint32_t output) { return in_range(output, Output::Material, "output"); }

karst_hit hit_of(const Field& field, const karst_ray& ray) {
    const auto hit = raycast(field, {from_c(ray.origin), from_c(ray.direction), ray.max_distance});
    if (!hit) return {};
    return {.found = true,
            .distance = hit->distance,
            .position = to_c(hit->position),
            .normal = to_c(hit->normal),
            .material = hit->material,
            .type = hit->type};
}

}  // namespace

karst_status karst_world_sample(const karst_world* world, uint32_t output,
                                const karst_vec3* positions, uint64_t count, double* values) {
    return guarded(__func__, [&] {
        const Field& field = required(world, "world").field;
        const auto points = array_of(same_layout<const Vec3>(positions), count, "positions");
        field.sample(points, array_of(values, count, "values"), output_of(output));
    });
}

karst_status karst_world_normals(const karst_world* world, const karst_vec3* positions,
                                 uint64_t count, karst_vec3* normals) {
    return guarded(__func__, [&] {
        const Field& field = required(world, "world").field;
        const auto points = array_of(same_layout<const Vec3>(positions), count, "positions");
        normals_at(field, points, array_of(same_layout<Vec3>(normals), count, "normals"));
    });
}

karst_status karst_world_range(const karst_world* world, uint32_t output, const karst_box* box,
                               double* low, double* high) {
    return guarded(__func__, [&] {
        const Field& field = required(world, "world").field;
        const Range range = field.range(from_c(required(box, "box")), output_of(output));
        required(low, "low") = range.low;
        required(high, "high") = range.high;
    });
}

karst_status karst_world_ground_height(const karst_world* world, const karst_vec3* position,
                                       double max_drop, karst_bool* found, double* height) {
    return guarded(__func__, [&] {
        const Field& field = required(world, "world").field;
        const auto ground = ground_height(field, from_c(required(position, "position")), max_drop);
        required(found, "found") = ground.has_value();
        required(height, "height") = ground.value_or(0);
    });
}

karst_status karst_world_raycast(const karst_world* world, const karst_ray* rays, uint64_t count,
                                 karst_hit* hits, uint32_t size) {
    return guarded(__func__, [&] {
        const Field& field = required(world, "world").field;
        check_struct_size(size, kFirstSize<karst_hit>, "hits");
        checked_count(hits, count, size, "hits");
        auto* next = reinterpret_cast<std::byte*>(hits);
        for (const karst_ray& ray : array_of(rays, count, "rays")) {
            const karst_hit hit = hit_of(field, ray);
            write_bytes(std::as_bytes(std::span(&hit, 1)), next, size);
            next += size;
        }
    });
}

karst_status karst_world_hash(const karst_world* world, const karst_box* box, uint64_t* hash) {
    return guarded(__func__, [&] {
        uint64_t& result = required(hash, "hash");
        const Field& field = required(world, "world").field;
        result = region_hash(field, from_c(required(box, "box")));
    });
}
