// A game written against karst.h of release 0.1.0. It must pass unchanged with every later library,
// built with that release's header or with the current one. Its argument is a save file to replace.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "karst/karst.h"

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) check((call) == KARST_OK, #call, __LINE__)
/// Declares a pointer to a struct with its defaults.
#define DEFAULTS(type, name)                           \
    karst_##type* const name = fenced(sizeof *(name)); \
    OK(karst_##type##_defaults(name, sizeof *(name)))

static void check(int holds, const char* text, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", __FILE__, line, text,
            karst_last_error());
    exit(EXIT_FAILURE);
}

static int is_near(double a, double b) { return a - b < 1e-3 && b - a < 1e-3; }

// Each struct that may grow is followed by a fence, so that a library which takes it for a longer
// one reads nonsense, or leaves a mark.
enum { Slots = 32, SlotBytes = 1024, Fence = 0xA5 };
static unsigned char* slots[Slots];
static size_t slot_sizes[Slots];
static int slots_used;

static void* fenced(size_t size) {
    CHECK(slots_used < Slots && size < SlotBytes);
    unsigned char* slot = slots[slots_used] = malloc(SlotBytes);
    CHECK(slot != NULL);
    slot_sizes[slots_used++] = size;
    return memset(slot, Fence, SlotBytes);
}

static void check_fences(void) {
    while (slots_used > 0) {
        unsigned char* slot = slots[--slots_used];
        for (size_t at = slot_sizes[slots_used]; at < SlotBytes; ++at) CHECK(slot[at] == Fence);
        free(slot);
    }
}

/// Level ground at y = 2.5, with a slope of exactly 1.
static const char kWorld[] =
    "{\"seed\": 7, \"materials\": [null, {\"name\": \"rock\", \"roughness\": 0.75}],"
    " \"generator\": {\"type\": \"Flat\", \"height\": 2.5}}";

static double sample(const karst_sculptor* sculptor, uint32_t output, karst_vec3 position) {
    karst_world* snapshot = NULL;
    double value = 0;
    OK(karst_sculptor_snapshot(sculptor, &snapshot));
    OK(karst_world_sample(snapshot, output, &position, 1, &value));
    karst_world_destroy(snapshot);
    return value;
}

static int has_sdf(const karst_sculptor* sculptor, double x, double y, double z, double sdf) {
    return is_near(sample(sculptor, KARST_OUTPUT_SDF, (karst_vec3){x, y, z}), sdf);
}

static void query(const karst_world* world) {
    karst_world_info* info = fenced(sizeof *info);
    OK(karst_world_get_info(world, info, sizeof *info));
    CHECK(info->struct_size == sizeof *info && info->seed == 7 && info->material_count == 2);
    karst_material* rock = fenced(sizeof *rock);
    OK(karst_world_get_material(world, 1, rock, sizeof *rock));
    CHECK(strcmp(rock->name, "rock") == 0 && rock->roughness == 0.75 && rock->texture_size == 8);

    const karst_ray rays[2] = {{{0, 9, 0}, {0, 1, 0}, 100}, {{0, 10.5, 0}, {3, -4, 0}, 100}};
    karst_hit* hits = fenced(2 * sizeof *hits);
    OK(karst_world_raycast(world, rays, 2, hits, sizeof *hits));
    CHECK(!hits[0].found && hits[1].found && is_near(hits[1].distance, 10));
    CHECK(is_near(hits[1].position.x, 6) && is_near(hits[1].normal.y, 1));
    uint64_t hash = 0;
    OK(karst_world_hash(world, &(karst_box){{-8, -8, -8}, {8, 8, 8}}, &hash));
    CHECK(hash == 0x807ad44556dbbcb3);
}

static void mesh(const karst_world* world) {
    DEFAULTS(mesh_options, options);
    DEFAULTS(job_options, job);
    options->block_size = 16;
    OK(karst_executor_create_pool(2, &job->executor));
    karst_meshes* meshes = NULL;
    const karst_mesh* const* items = NULL;
    uint64_t count = 0;
    OK(karst_mesh_region(world, &(karst_box){{0, 0, 0}, {32, 16, 32}}, options, job, &meshes));
    OK(karst_meshes_get(meshes, &items, &count));
    CHECK(count == 4 && items[3]->struct_size >= sizeof(karst_mesh) && items[3]->origin.x == 16);
    CHECK(items[3]->vertex_count == 17 * 17 && items[3]->index_count == 16 * 16 * 6);
    CHECK(is_near(items[3]->positions[1], 2.5) && is_near(items[3]->normals[1], 1));
    karst_meshes_destroy(meshes);
    karst_executor_destroy(job->executor);
}

static void stream(const karst_world* world) {
    DEFAULTS(terrain_options, options);
    DEFAULTS(mesh_options, mesh_options);
    DEFAULTS(viewer, viewer);
    DEFAULTS(update_budget, budget);
    options->lod_count = 1;
    options->bounds = &(karst_box){{1, 1, 1}, {31, 31, 31}};
    options->mesh = mesh_options;
    budget->additions = 2;
    karst_terrain* terrain = NULL;
    uint64_t id = 0, shown = 0;
    OK(karst_terrain_create(world, options, NULL, &terrain));
    OK(karst_terrain_add_viewer(terrain, viewer, &id));
    karst_bool is_idle = 0;
    for (int frame = 0; frame < 100000 && !is_idle; ++frame) {
        const karst_changes* changes = NULL;
        OK(karst_terrain_update(terrain, 1.0 / 60, budget, &changes));
        CHECK(changes->struct_size >= sizeof *changes && changes->added_count <= 2);
        for (uint32_t n = 0; n < changes->added_count; ++n)
            CHECK(changes->added[n].is_visual && changes->added[n].mesh->vertex_count == 17 * 17);
        shown += changes->shown_count;
        OK(karst_terrain_is_idle(terrain, &is_idle));
    }
    karst_terrain_statistics* statistics = fenced(sizeof *statistics);
    OK(karst_terrain_get_statistics(terrain, statistics, sizeof *statistics));
    CHECK(is_idle && shown == 4 && statistics->meshes == 4 && statistics->triangles == 32 * 32 * 2);
    karst_terrain_destroy(terrain);
}

static void add_every_shape(karst_sculptor* sculptor) {
    const karst_vec3 corners[] = {{-4, -4, -4}, {4, -4, -4}, {-4, 4, -4}, {-4, -4, 4}};
    const uint32_t indices[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
    karst_mesh_shape* baked = NULL;
    OK(karst_mesh_shape_bake(corners, 4, indices, 12, 16, NULL, &baked));
    DEFAULTS(shape, shape);
    shape->position.y = 40;
    shape->radius = 2;
    shape->half_height = shape->major_radius = 3;
    shape->half_extents = (karst_vec3){1, 1.5, 1};
    shape->offset = 1;
    shape->mesh = baked;
    const double above[] = {2, 2.5, 1, -1, 4.5, 3};  // By type, 4 above the centre.
    for (shape->type = KARST_SHAPE_SPHERE; shape->type <= KARST_SHAPE_MESH; ++shape->type) {
        OK(karst_sculptor_add_shape(sculptor, shape, KARST_HISTORY_RECORD, NULL));
        if (shape->type == KARST_SHAPE_MESH)
            CHECK(has_sdf(sculptor, -2.5, 36.5, -2.5, -0.5));
        else
            CHECK(has_sdf(sculptor, 0, 44, 0, above[shape->type]));
        OK(karst_sculptor_undo(sculptor, 1, NULL));
    }
    karst_mesh_shape_destroy(baked);
}

/// Leaves a pit of radius 6.
static void dig(karst_sculptor* sculptor) {
    DEFAULTS(shape, pit);
    pit->operation = KARST_OPERATION_SUBTRACTION;
    pit->radius = 4;
    pit->material = 1;
    uint64_t id = 0, taken = 0;
    OK(karst_sculptor_add_shape(sculptor, pit, KARST_HISTORY_RECORD, &id));
    CHECK(id == 8 && has_sdf(sculptor, 0, 0, 0, 4));
    karst_shape* wider = fenced(sizeof *wider);
    OK(karst_sculptor_get_shape(sculptor, id, wider, sizeof *wider));
    CHECK(wider->radius == 4 && wider->material == 1 && wider->mesh == NULL);
    wider->radius = 6;
    OK(karst_sculptor_modify_shape(sculptor, id, wider, KARST_HISTORY_RECORD));
    OK(karst_sculptor_remove_shape(sculptor, id, KARST_HISTORY_RECORD));
    CHECK(has_sdf(sculptor, 0, 0, 0, -2.5));
    CHECK(karst_sculptor_remove_shape(sculptor, id, KARST_HISTORY_RECORD) == KARST_FAILED);
    OK(karst_sculptor_undo(sculptor, 9, &taken));
    OK(karst_sculptor_redo(sculptor, 2, NULL));
    CHECK(taken == 3 && has_sdf(sculptor, 0, 0, 0, 6));
    CHECK(sample(sculptor, KARST_OUTPUT_MATERIAL, (karst_vec3){0, -6, 0}) == 1);
}

/// Each on untouched ground. The material that paint leaves may be corrected, and is not held.
static void use_every_brush(karst_sculptor* sculptor) {
    DEFAULTS(brush, brush);
    brush->position = (karst_vec3){500, 2, 0};
    brush->radius = 4;
    brush->material = 3;
    const double centre[] = {-1.5, -0.5, 0, -0.5, -0.5};  // By type.
    for (brush->type = KARST_BRUSH_GROW; brush->type <= KARST_BRUSH_SET_TYPE; ++brush->type) {
        OK(karst_sculptor_brush(sculptor, brush, KARST_HISTORY_RECORD));
        CHECK(has_sdf(sculptor, 500, 2, 0, centre[brush->type]));
        if (brush->type == KARST_BRUSH_SET_TYPE)
            CHECK(sample(sculptor, KARST_OUTPUT_TYPE, brush->position) == 3);
        OK(karst_sculptor_undo(sculptor, 1, NULL));
    }
}

static void send_edit(karst_sculptor* sculptor) {
    const char* line = "{\"shape\": \"Sphere\", \"radius\": 3, \"position\": [0, 30, 0]}";
    uint8_t* bytes = NULL;
    uint64_t size = 0, id = 0;
    OK(karst_sculptor_encode_json(sculptor, line, &bytes, &size, NULL));
    OK(karst_sculptor_apply_bytes(sculptor, bytes, size, &id));
    CHECK(id == 14 && has_sdf(sculptor, 0, 30, 0, -3));
    karst_free(bytes);
}

static void sculpt_and_save(const karst_world* world, const char* file) {
    DEFAULTS(save_options, options);
    karst_sculptor* sculptor = NULL;
    remove(file);
    OK(karst_sculptor_open(world, file, options, &sculptor));
    add_every_shape(sculptor);
    dig(sculptor);
    use_every_brush(sculptor);
    send_edit(sculptor);
    OK(karst_sculptor_flush(sculptor));
    karst_sculptor_destroy(sculptor);

    options->read_only = 1;
    OK(karst_sculptor_open(world, file, options, &sculptor));
    karst_sculptor_info* info = fenced(sizeof *info);
    OK(karst_sculptor_get_info(sculptor, info, sizeof *info));
    CHECK(info->shapes == 2 && info->undo_steps == 3 && info->history_limit == 100);
    CHECK(has_sdf(sculptor, 0, 0, 0, 6) && karst_sculptor_undo(sculptor, 1, NULL) == KARST_FAILED);
    karst_sculptor_destroy(sculptor);
}

int main(int argc, char** argv) {
    CHECK(argc == 2 && karst_version() >= KARST_VERSION);
    karst_world* world = NULL;
    OK(karst_world_parse(kWorld, strlen(kWorld), NULL, &world, NULL));
    query(world);
    mesh(world);
    stream(world);
    sculpt_and_save(world, argv[1]);
    karst_world_destroy(world);
    check_fences();
    return EXIT_SUCCESS;
}
