#include <memory>
#include <utility>
#include <vector>

#include "capi/mesh_view.h"
#include "capi/options.h"
#include "capi/structs.h"
#include "capi/world.h"
#include "karst/error.h"
#include "karst/mesh_file.h"

using namespace karst;
using namespace karst::capi;

struct karst_meshes {
    std::vector<Mesh> meshes;
    MaterialRegistry materials;
    std::vector<karst_mesh> views;
    std::vector<const karst_mesh*> items;  ///< Callers step over pointers, so a mesh can grow.
};

namespace {

karst_meshes* make_meshes(std::vector<Mesh> meshes, const Field& field) {
    auto result = std::make_unique<karst_meshes>();
    result->meshes = std::move(meshes);
    result->materials = field.world().materials;
    result->views.reserve(result->meshes.size());
    result->items.reserve(result->meshes.size());
    for (const Mesh& mesh : result->meshes)
        result->items.push_back(&result->views.emplace_back(view_of(mesh)));
    return result.release();
}

Box region_of(const karst_box* box, const World& world) {
    if (box != nullptr) return from_c(*box);
    if (!world.bounds) throw Error("the world has no bounds, so a box to mesh is needed");
    return *world.bounds;
}

}  // namespace

karst_status karst_mesh_region(const karst_world* world, const karst_box* box,
                               const karst_mesh_options* options, const karst_job_options* job,
                               karst_meshes** meshes) {
    clear(meshes);
    return guarded(__func__, [&] {
        karst_meshes*& result = required(meshes, "meshes");
        const Field& field = required(world, "world").field;
        result = make_meshes(mesh_region(field, region_of(box, field.world()),
                                         mesh_options_of(options), job_options_of(job)),
                             field);
    });
}

karst_status karst_mesh_view(const karst_world* world, const karst_vec3* viewer,
                             const karst_terrain_options* options, const karst_job_options* job,
                             karst_meshes** meshes) {
    clear(meshes);
    return guarded(__func__, [&] {
        karst_meshes*& result = required(meshes, "meshes");
        const Field& field = required(world, "world").field;
        result = make_meshes(mesh_view(field, from_c(required(viewer, "viewer")),
                                       terrain_options_of(options), job_options_of(job)),
                             field);
    });
}

karst_status karst_meshes_get(const karst_meshes* meshes, const karst_mesh* const** items,
                              uint64_t* count) {
    return guarded(__func__, [&] {
        const karst_meshes& list = required(meshes, "meshes");
        required(items, "items") = list.items.data();
        required(count, "count") = list.items.size();
    });
}

karst_status karst_meshes_save(const karst_meshes* meshes, const char* path, char** warnings) {
    clear(warnings);
    return guarded(__func__, [&] {
        const karst_meshes& list = required(meshes, "meshes");
        hand_over(buffer_of(save_meshes(list.meshes, list.materials, path_of(path, "path"))),
                  warnings);
    });
}

void karst_meshes_destroy(karst_meshes* meshes) { delete meshes; }
