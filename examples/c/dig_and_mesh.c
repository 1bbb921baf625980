// Loads a world, digs a crater at its origin, streams the terrain around that and writes a mesh:
//
//     cc dig_and_mesh.c -lkarst -o dig_and_mesh && ./dig_and_mesh hills.json crater.glb

#include <karst/karst.h>
#include <stdio.h>
#include <stdlib.h>

static void fail(const char* message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

static void check(karst_status status) {
    if (status != KARST_OK) fail(karst_last_error());
}

static void show_and_free(char* warnings) {
    if (warnings != NULL) fprintf(stderr, "%s\n", warnings);
    karst_free(warnings);
}

static karst_vec3 ground_at_origin(const karst_world* world) {
    const karst_ray down = {{0, 1000, 0}, {0, -1, 0}, 2000};
    karst_hit hit;
    check(karst_world_raycast(world, &down, 1, &hit, sizeof hit));
    if (!hit.found) fail("there is no ground at the origin");
    return hit.position;
}

// Gives a new world; the first stays as it is.
static karst_world* with_crater(const karst_world* world, karst_vec3 centre) {
    karst_shape crater;
    check(karst_shape_defaults(&crater, sizeof crater));
    crater.operation = KARST_OPERATION_SUBTRACTION;
    crater.position = centre;
    crater.radius = 12;

    karst_sculptor* sculptor;
    karst_world* dug;
    check(karst_sculptor_create(world, &sculptor));  // karst_sculptor_open would save the edits.
    // The crater merges into the terrain. karst_sculptor_add_shape would keep it, with an id.
    check(karst_sculptor_settle_shape(sculptor, &crater, KARST_HISTORY_RECORD));
    check(karst_sculptor_snapshot(sculptor, &dug));
    karst_sculptor_destroy(sculptor);
    return dug;
}

// A game's frames until the view has loaded. With no executor, each update works for 2 ms.
static void stream(const karst_world* world, karst_vec3 position) {
    karst_terrain_options options;
    check(karst_terrain_options_defaults(&options, sizeof options));
    options.view_distance = 500;
    karst_viewer viewer;
    check(karst_viewer_defaults(&viewer, sizeof viewer));
    viewer.position = position;

    karst_terrain* terrain;
    uint64_t player;
    check(karst_terrain_create(world, &options, NULL, &terrain));
    check(karst_terrain_add_viewer(terrain, &viewer, &player));

    unsigned long uploaded = 0;
    for (karst_bool is_idle = 0; !is_idle;) {
        const karst_changes* changes;
        check(karst_terrain_update(terrain, 1.0 / 60, NULL, &changes));
        // An engine uploads `added` here, and then applies `hidden`, `shown` and `removed`.
        for (uint32_t i = 0; i < changes->added_count; ++i)
            uploaded += changes->added[i].mesh->index_count / 3;
        check(karst_terrain_is_idle(terrain, &is_idle));
    }
    karst_terrain_destroy(terrain);
    if (uploaded == 0) fail("no terrain was streamed");
    printf("streamed %lu triangles\n", uploaded);
}

static void write_mesh(const karst_world* world, karst_vec3 centre, const char* path) {
    const karst_box box = {{centre.x - 64, centre.y - 64, centre.z - 64},
                           {centre.x + 64, centre.y + 64, centre.z + 64}};
    karst_job_options job;
    check(karst_job_options_defaults(&job, sizeof job));
    check(karst_executor_create_pool(0, &job.executor));

    karst_meshes* meshes;
    char* warnings;
    check(karst_mesh_region(world, &box, NULL, &job, &meshes));
    check(karst_meshes_save(meshes, path, &warnings));
    show_and_free(warnings);
    karst_meshes_destroy(meshes);
    karst_executor_destroy(job.executor);
    printf("wrote %s\n", path);
}

int main(int argc, char** argv) {
    if (argc != 3) fail("usage: dig_and_mesh WORLD MESH");
    karst_world* world;
    char* warnings;
    check(karst_world_load(argv[1], NULL, &world, &warnings));
    show_and_free(warnings);

    const karst_vec3 ground = ground_at_origin(world);
    karst_world* dug = with_crater(world, ground);
    karst_world_destroy(world);
    const double depth = ground.y - ground_at_origin(dug).y;
    if (depth < 11) fail("the crater is missing");
    printf("the crater is %.1f deep\n", depth);

    stream(dug, ground);
    write_mesh(dug, ground, argv[2]);
    karst_world_destroy(dug);
    return 0;
}
