// Worlds, queries and meshes through the C API, and the conventions of all its functions.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <thread>
#include <tuple>

#include "c_support.h"
#include "karst/mesh_file.h"
#include "karst/queries.h"
#include "karst/terrain.h"

namespace karst::testing {
namespace {

TEST_F(CApi, HasTheVersionOfTheRelease) {
    const uint32_t version = karst_version();
    EXPECT_EQ(version, KARST_VERSION);
    EXPECT_EQ(fmt::format("{}.{}.{}", version / 1'000'000, version / 1000 % 1000, version % 1000),
              KARST_RELEASE);
}

// Released programs have these sizes built in. Only a struct with `struct_size` may get a new one.
TEST_F(CApi, StructsKeepTheirSizes) {
    if (sizeof(void*) != 8) GTEST_SKIP();
    const std::vector<std::size_t> growing{sizeof(karst_world_info),
                                           sizeof(karst_material),
                                           sizeof(karst_hit),
                                           sizeof(karst_mesh),
                                           sizeof(karst_mesh_options),
                                           sizeof(karst_job_options),
                                           sizeof(karst_shape),
                                           sizeof(karst_brush),
                                           sizeof(karst_save_options),
                                           sizeof(karst_sculptor_info),
                                           sizeof(karst_terrain_options),
                                           sizeof(karst_viewer),
                                           sizeof(karst_update_budget),
                                           sizeof(karst_changes),
                                           sizeof(karst_terrain_statistics)};
    EXPECT_EQ(growing, (std::vector<std::size_t>{88, 112, 72, 120, 32, 32, 224, 88, 24, 72, 96, 48,
                                                 24, 80, 80}));
    const std::vector<std::size_t> final{sizeof(karst_box), sizeof(karst_ray),
                                         sizeof(karst_added_mesh), sizeof(karst_shown_mesh),
                                         sizeof(karst_fading_mesh)};
    EXPECT_EQ(final, (std::vector<std::size_t>{48, 56, 40, 16, 16}));
}

TEST_F(CApi, TakesTheLongerStructsOfANewerProgram) {
    struct {
        karst_mesh_options known;
        uint64_t added = 7;
        uint64_t beyond = 7;
    } newer;
    ASSERT_OK(karst_mesh_options_defaults(&newer.known, sizeof newer.known + 8));
    EXPECT_EQ(newer.added, 0U);
    EXPECT_EQ(newer.beyond, 7U);
    CMeshes meshes;
    EXPECT_OK(karst_mesh_region(world, nullptr, &newer.known, nullptr, meshes.out()));
    newer.added = 1;
    EXPECT_TRUE(fails(karst_mesh_region(world, nullptr, &newer.known, nullptr, meshes.out()),
                      KARST_INVALID_CALL, {"newer release"}));

    struct LongerHit {
        karst_hit known;
        uint64_t added = 7;
    };
    std::array<LongerHit, 2> hits;
    const std::array<karst_ray, 2> rays{
        {{{0, 50, 0}, {0, 1, 0}, 99}, {{0, 50, 0}, {0, -1, 0}, 99}}};
    ASSERT_OK(karst_world_raycast(world, rays.data(), 2, &hits[0].known, sizeof(LongerHit)));
    EXPECT_FALSE(hits[0].known.found);
    EXPECT_TRUE(hits[1].known.found);
    EXPECT_EQ(hits[1].added, 0U);
}

TEST_F(CApi, RefusesStructsThatWereNotFilled) {
    CMeshes meshes;
    karst_job_options job{};
    EXPECT_TRUE(fails(karst_mesh_region(world, nullptr, nullptr, &job, meshes.out()),
                      KARST_INVALID_CALL, {"karst_mesh_region: ", "struct size of job", "not 0"}));
    job = {.struct_size = sizeof job, .reserved = 1};
    EXPECT_TRUE(fails(karst_mesh_region(world, nullptr, nullptr, &job, meshes.out()),
                      KARST_INVALID_CALL, {"reserved"}));
    karst_world_info info;
    EXPECT_TRUE(fails(karst_world_get_info(world, &info, sizeof(void*)), KARST_INVALID_CALL,
                      {"struct size of info"}));
}

TEST_F(CApi, KeepsAMessageForEachThread) {
    CWorld changed;
    EXPECT_EQ(karst_world_with_parameter(world, "depth", 1, changed.out()), KARST_FAILED);
    std::thread([] {
        EXPECT_STREQ(karst_last_error(), "");
        EXPECT_TRUE(fails(karst_sculptor_flush(nullptr), KARST_INVALID_CALL, {"sculptor"}));
    }).join();
    EXPECT_OK(karst_world_with_seed(world, 1, changed.out()));
    EXPECT_EQ(karst_last_error(), error_of([&] { (void)field.with_parameter("depth", 1); }));
}

TEST_F(CApi, CutsALongMessageBetweenCharacters) {
    for (std::string name : {"", "a"}) {
        for (int i = 0; i < 3000; ++i) name += "é";
        CWorld loaded;
        ASSERT_EQ(karst_world_load(name.c_str(), nullptr, loaded.out(), nullptr), KARST_FAILED);
        const std::string message = karst_last_error();
        EXPECT_GT(message.size(), 4000U);
        EXPECT_TRUE(message.ends_with("é"));
    }
}

TEST_F(CApi, DescribesAWorld) {
    karst_world_info info;
    ASSERT_OK(karst_world_get_info(world, &info, sizeof info));
    EXPECT_EQ(info.seed, 5);
    EXPECT_EQ(info.voxel_size, 0.7);
    EXPECT_TRUE(info.has_bounds && info.has_sdf && info.has_types && info.has_materials);
    EXPECT_EQ((Box{vec(info.bounds.min), vec(info.bounds.max)}), field.world().bounds);
    EXPECT_EQ(info.material_count, 2U);
    ASSERT_EQ(info.parameter_count, 2U);

    const char* name = nullptr;
    double value = 0;
    ASSERT_OK(karst_world_get_parameter(world, 1, &name, &value));
    EXPECT_STREQ(name, "height");
    EXPECT_EQ(value, 6);
    EXPECT_TRUE(
        fails(karst_world_get_parameter(world, 2, &name, &value), KARST_INVALID_CALL, {"index"}));

    karst_material material;
    ASSERT_OK(karst_world_get_material(world, 1, &material, sizeof material));
    EXPECT_EQ((Material{.name = material.name,
                        .base_color = vec(material.base_color),
                        .roughness = material.roughness,
                        .metallic = material.metallic,
                        .emissive = vec(material.emissive),
                        .texture_size = material.texture_size}),
              field.world().materials[1]);
    ASSERT_OK(karst_world_get_material(world, 900, &material, sizeof material));
    EXPECT_STREQ(material.normal_texture, "");
    EXPECT_EQ(material.roughness, 0.5);
}

TEST_F(CApi, ParsesTextWithItsFolderAndWarnings) {
    const std::string json = R"({"generator": null, "materials": [{"normal_texture": "bümps.png"}],
        "modifiers": [{"shape": "Sphere", "operation": "Union", "smoothness": 2}]} and no more)";
    CText warnings;
    ASSERT_OK(karst_world_parse(json.data(), json.rfind('}') + 1, path("").c_str(), world.out(),
                                warnings.out()));
    EXPECT_TRUE(mentions(text_of(warnings), {"modifiers[0]", "smoothness"}));
    karst_material material;
    ASSERT_OK(karst_world_get_material(world, 0, &material, sizeof material));
    EXPECT_TRUE(mentions(material.normal_texture,
                         {folder.path().filename().string().c_str(), "bümps.png"}));
    EXPECT_STREQ(material.base_color_texture, "");

    CMeshes meshes;
    EXPECT_TRUE(fails(karst_mesh_region(world, nullptr, nullptr, nullptr, meshes.out()),
                      KARST_FAILED, {"no bounds"}));
}

TEST_F(CApi, ImportsAGodotScene) {
    const char* scene = KARST_SOURCE_DIR "/tests/io/godot/fixtures/level.tscn";
    CText warnings;
    ASSERT_OK(karst_world_load(scene, "Terrain", world.out(), warnings.out()));
    const LoadedWorld expected = load_world(scene, {"Terrain"});
    ASSERT_FALSE(expected.warnings.empty());
    for (const std::string& warning : expected.warnings)
        EXPECT_TRUE(mentions(text_of(warnings), {warning.c_str()}));
    const karst_vec3 point{27, 30, 36};
    double value = 0;
    ASSERT_OK(karst_world_sample(world, KARST_OUTPUT_SDF, &point, 1, &value));
    EXPECT_EQ(value, Field(expected.world).sample(vec(point)));

    ASSERT_OK(karst_world_load(scene, "Sea", world.out(), warnings.out()));
    EXPECT_EQ(text_of(warnings), "(null)");
}

TEST_F(CApi, LoadsAWorldFromAPackAndListsItsFiles) {
    using Files = std::map<std::string, std::string>;
    const karst_read_fn read = [](void* user, const char* name, const uint8_t** bytes,
                                  uint64_t* size) -> karst_bool {
        const Files& files = *static_cast<const Files*>(user);
        const auto found = files.find(name);
        if (found == files.end()) return 0;
        *bytes = reinterpret_cast<const uint8_t*>(found->second.data());
        *size = found->second.size();
        return 1;
    };
    const std::string text = R"({"generator": {"type": "Graph", "nodes": {
        "h": {"type": "Image", "image": "../ö.r8"}, "out": {"type": "OutputSDF", "sdf": "y - h"}}}})";
    Files pack{{"/worlds/a.json", text}};
    CText files;
    const auto load = [&] {
        return karst_world_load_from("/worlds/a.json", nullptr, read, &pack, world.out(), nullptr,
                                     files.out());
    };
    EXPECT_TRUE(fails(load(), KARST_FAILED, {"/ö.r8", "no such file"}));
    EXPECT_EQ(text_of(files), "(null)");

    pack["/ö.r8"] = std::string(4, '\xFF');
    ASSERT_OK(load());
    EXPECT_EQ(text_of(files), "/worlds/a.json\n/ö.r8");
    const karst_vec3 point{0, 5, 0};
    double value = 0;
    ASSERT_OK(karst_world_sample(world, KARST_OUTPUT_SDF, &point, 1, &value));
    EXPECT_EQ(value, 4);

    folder.write("flat.json", "{}");
    ASSERT_OK(karst_world_load_from(path("flat.json").c_str(), nullptr, nullptr, nullptr,
                                    world.out(), nullptr, files.out()));
    EXPECT_TRUE(text_of(files).ends_with("flat.json"));
}

TEST_F(CApi, ABadWorldGivesItsCauseAndNoHandle) {
    folder.write("typo.json", R"({"generator": {"type": "Graph", "nodes": {
        "out": {"type": "OutputSDF", "sdf": "y - hieght"}}}})");
    karst_world* result = world;
    char stale = 0;
    char* warnings = &stale;
    EXPECT_TRUE(fails(karst_world_load(path("typo.json").c_str(), nullptr, &result, &warnings),
                      KARST_FAILED, {"typo.json", "hieght"}));
    EXPECT_EQ(result, nullptr);
    EXPECT_EQ(warnings, nullptr);
    EXPECT_TRUE(
        fails(karst_world_parse("{,", 2, nullptr, &result, nullptr), KARST_FAILED, {"line 1"}));
    EXPECT_EQ(karst_world_parse(nullptr, 0, nullptr, &result, nullptr), KARST_FAILED);
    EXPECT_TRUE(fails(karst_world_parse("{}", UINT64_MAX, nullptr, &result, nullptr),
                      KARST_INVALID_CALL, {"json cannot have"}));
}

TEST_F(CApi, SamplesAsCppDoes) {
    CWorld higher, changed;
    ASSERT_OK(karst_world_with_parameter(world, "height", 9, higher.out()));
    ASSERT_OK(karst_world_with_seed(higher, -3, changed.out()));
    const Field expected = field.with_parameter("height", 9).with_seed(-3);

    Random random(1);
    std::vector<karst_vec3> points(100), normals(100);
    for (karst_vec3& p : points)
        p = {random.between(-9, 9), random.between(-9, 9), random.between(-9, 9)};
    std::vector<double> values(100);
    const karst_box box{{-9, -2, -3}, {4, 5, 6}};
    for (const auto& [number, output] : {std::pair{KARST_OUTPUT_SDF, Output::Sdf},
                                         {KARST_OUTPUT_TYPE, Output::Type},
                                         {KARST_OUTPUT_MATERIAL, Output::Material}}) {
        ASSERT_OK(karst_world_sample(changed, number, points.data(), 100, values.data()));
        for (int i = 0; i < 100; ++i) EXPECT_EQ(values[i], expected.sample(vec(points[i]), output));
        Range range;
        ASSERT_OK(karst_world_range(changed, number, &box, &range.low, &range.high));
        EXPECT_EQ(range, expected.range({vec(box.min), vec(box.max)}, output));
    }
    ASSERT_OK(karst_world_normals(changed, points.data(), 100, normals.data()));
    for (int i = 0; i < 100; ++i) EXPECT_EQ(vec(normals[i]), normal_at(expected, vec(points[i])));

    EXPECT_OK(karst_world_sample(world, KARST_OUTPUT_SDF, nullptr, 0, nullptr));
    EXPECT_TRUE(fails(karst_world_sample(world, 3, points.data(), 1, values.data()),
                      KARST_INVALID_CALL, {"output must be from 0 to 2, not 3"}));
    points[7].y = NAN;
    EXPECT_TRUE(fails(karst_world_sample(world, KARST_OUTPUT_SDF, points.data(), 8, values.data()),
                      KARST_FAILED, {"finite"}));
}

TEST_F(CApi, CastsRaysAsCppDoes) {
    karst_ray ray{{9, 40, 3}, {0.1, -1, 0.2}, 100};
    karst_hit hit;
    ASSERT_OK(karst_world_raycast(world, &ray, 1, &hit, sizeof hit));
    const Hit expected = raycast(field, {vec(ray.origin), vec(ray.direction), 100}).value_or(Hit{});
    EXPECT_TRUE(hit.found);
    EXPECT_EQ(hit.distance, expected.distance);
    EXPECT_EQ(vec(hit.position), expected.position);
    EXPECT_EQ(vec(hit.normal), expected.normal);
    EXPECT_EQ(hit.material, 1U);
    EXPECT_EQ(hit.type, expected.type);

    karst_bool found = 0;
    double height = 0;
    ASSERT_OK(karst_world_ground_height(world, &ray.origin, 100, &found, &height));
    EXPECT_TRUE(found);
    EXPECT_EQ(height, ground_height(field, vec(ray.origin), 100));
    ASSERT_OK(karst_world_ground_height(world, &ray.origin, 5, &found, &height));
    EXPECT_FALSE(found);

    ray.max_distance = 5;
    ASSERT_OK(karst_world_raycast(world, &ray, 1, &hit, sizeof hit));
    EXPECT_FALSE(hit.found);
    ray.direction = {};
    EXPECT_TRUE(
        fails(karst_world_raycast(world, &ray, 1, &hit, sizeof hit), KARST_FAILED, {"direction"}));
}

TEST_F(CApi, MeshesAsCppDoesWithEachOption) {
    const karst_box box{{-9, -8, -7}, {12, 8, 15}};
    const auto expect_same = [&](const karst_mesh_options& options, const MeshOptions& expected) {
        CMeshes meshes;
        ASSERT_OK(karst_mesh_region(world, &box, &options, nullptr, meshes.out()));
        EXPECT_TRUE(meshes_of(meshes) ==
                    mesh_region(field, {vec(box.min), vec(box.max)}, expected));
    };
    karst_mesh_options options = defaults(karst_mesh_options_defaults);
    MeshOptions expected;
    expect_same(options, expected);
    options.lod = expected.lod = 1;
    options.block_size = expected.block_size = 16;
    options.flat_shading = expected.flat_shading = true;
    expect_same(options, expected);
    options.mesher = KARST_MESHER_BLOCKY;
    expected.mesher = Mesher::Blocky;
    expect_same(options, expected);
    options.avoid_t_junctions = expected.avoid_t_junctions = false;
    expect_same(options, expected);
    options.ambient_occlusion = expected.ambient_occlusion = false;
    expect_same(options, expected);
    options.merge_faces = expected.merge_faces = false;
    expect_same(options, expected);

    CMeshes meshes;
    options.mesher = 3;
    EXPECT_TRUE(fails(karst_mesh_region(world, &box, &options, nullptr, meshes.out()),
                      KARST_INVALID_CALL, {"mesher"}));
}

TEST_F(CApi, WritesTheMeshFilesThatCppDoes) {
    CMeshes meshes;
    ASSERT_OK(karst_mesh_region(world, nullptr, nullptr, nullptr, meshes.out()));
    world.reset();
    const auto expected = mesh_region(field, field.world().bounds.value_or(Box{}));
    for (const std::string format : {".glb", ".ply"}) {
        ASSERT_OK(karst_meshes_save(meshes, path("c" + format).c_str(), nullptr));
        save_meshes(expected, field.world().materials, folder / ("cpp" + format));
        EXPECT_TRUE(folder.read("c" + format) == folder.read("cpp" + format));
    }
    ASSERT_OK(karst_meshes_save(meshes, path("två ord.stl").c_str(), nullptr));
    EXPECT_TRUE(std::filesystem::exists(folder.path() / u8"två ord.stl"));
    EXPECT_TRUE(
        fails(karst_meshes_save(meshes, path("a.fbx").c_str(), nullptr), KARST_FAILED, {".glb"}));

    const karst_mesh* const* items = nullptr;
    uint64_t count = 0;
    ASSERT_OK(karst_meshes_get(meshes, &items, &count));
    const karst_mesh copy = *items[0];
    std::vector<karst_vec3> positions(copy.vertex_count);
    ASSERT_OK(karst_mesh_world_positions(&copy, positions.data()));
    for (std::size_t i = 0; i < positions.size(); ++i)
        EXPECT_EQ(vec(positions[i]), expected[0].world_position(i));
}

TEST_F(CApi, AJobOnAPoolReportsProgressAndCanBeCancelled) {
    CExecutor pool;
    ASSERT_OK(karst_executor_create_pool(2, pool.out()));
    struct Watch {
        double done = 0;
        double limit = 2;
    } watch;
    karst_job_options job = defaults(karst_job_options_defaults);
    job.executor = pool;
    job.user = &watch;
    job.progress = [](void* user, double fraction) -> karst_bool {
        Watch& seen = *static_cast<Watch*>(user);
        seen.done = fraction;
        return fraction < seen.limit;
    };
    karst_terrain_options options = defaults(karst_terrain_options_defaults);
    options.lod_distance = 12;
    options.view_distance = 80;
    const karst_vec3 viewer{3, 2, 1};
    CMeshes meshes;
    ASSERT_OK(karst_mesh_view(world, &viewer, &options, &job, meshes.out()));
    EXPECT_EQ(watch.done, 1);
    EXPECT_TRUE(meshes_of(meshes) ==
                mesh_view(field, vec(viewer), {.lod_distance = 12, .view_distance = 80}));

    watch.limit = 0.3;
    EXPECT_TRUE(fails(karst_mesh_region(world, nullptr, nullptr, &job, meshes.out()),
                      KARST_CANCELLED, {"cancelled"}));
    EXPECT_EQ(static_cast<karst_meshes*>(meshes), nullptr);
    EXPECT_TRUE(fails(karst_executor_create_pool(-1, pool.out()), KARST_FAILED, {"thread count"}));
}

template <class T>
bool make_null(T& argument) {
    argument = {};
    return std::is_pointer_v<T>;
}

void expect_null_refused(karst_status status, std::size_t index) {
    EXPECT_TRUE(fails(status, KARST_INVALID_CALL, {"must not be null"}))
        << "for argument " << index << "; the last message is: " << karst_last_error();
}

/// Calls a function with null for one pointer after another, except those that are `optional`.
template <class... Parameters>
void expect_nulls_refused(karst_status (*function)(Parameters...),
                          std::tuple<std::type_identity_t<Parameters>...> good,
                          std::initializer_list<std::size_t> optional = {}) {
    for (std::size_t index = 0; index < sizeof...(Parameters); ++index) {
        if (std::ranges::count(optional, index) != 0) continue;
        const auto call_with_null = [&](Parameters... arguments) {
            std::size_t place = 0;
            if (((place++ == index && make_null(arguments)) || ...))
                expect_null_refused(function(arguments...), index);
        };
        std::apply(call_with_null, good);
    }
}

TEST_F(CApi, QueriesAndMeshesRefuseEachNull) {
    karst_world* made = nullptr;
    karst_vec3 point{};
    const karst_box box{{}, {1, 1, 1}};
    const karst_ray ray{{}, {0, 1, 0}, 1};
    double number = 0;
    uint64_t count = 0;
    karst_bool found = 0;
    const char* name = nullptr;
    karst_world_info info;
    karst_material material;
    karst_hit hit;
    expect_nulls_refused(karst_world_load, {"a.json", {}, &made, {}}, {1, 3});
    expect_nulls_refused(karst_world_parse, {"{}", 2, {}, &made, {}}, {2, 4});
    expect_nulls_refused(karst_world_with_parameter, {world, "height", 1, &made});
    expect_nulls_refused(karst_world_with_seed, {world, 1, &made});
    expect_nulls_refused(karst_world_get_info, {world, &info, sizeof info});
    expect_nulls_refused(karst_world_get_parameter, {world, 0, &name, &number});
    expect_nulls_refused(karst_world_get_material, {world, 0, &material, sizeof material});
    expect_nulls_refused(karst_world_sample, {world, 0, &point, 1, &number});
    expect_nulls_refused(karst_world_normals, {world, &point, 1, &point});
    expect_nulls_refused(karst_world_range, {world, 0, &box, &number, &number});
    expect_nulls_refused(karst_world_ground_height, {world, &point, 1, &found, &number});
    expect_nulls_refused(karst_world_raycast, {world, &ray, 1, &hit, sizeof hit});
    expect_nulls_refused(karst_world_hash, {world, &box, &count});

    CMeshes meshes;
    const karst_mesh* const* items = nullptr;
    expect_nulls_refused(karst_mesh_region, {world, {}, {}, {}, meshes.out()}, {1, 2, 3});
    expect_nulls_refused(karst_mesh_view, {world, &point, {}, {}, meshes.out()}, {2, 3});
    ASSERT_OK(karst_mesh_region(world, nullptr, nullptr, nullptr, meshes.out()));
    expect_nulls_refused(karst_meshes_get, {meshes, &items, &count});
    expect_nulls_refused(karst_meshes_save, {meshes, "a.glb", {}}, {2});
    expect_nulls_refused(karst_mesh_world_positions, {items[0], &point});

    karst_executor* executor = nullptr;
    const karst_submit_fn submit = [](void*, karst_task*) {};
    expect_nulls_refused(karst_executor_create_pool, {1, &executor});
    expect_nulls_refused(karst_executor_create_custom, {submit, {}, 1, &executor}, {1});
    karst_task_run(nullptr);
}

TEST_F(CApi, SculptorsRefuseEachNullAndChangeNothing) {
    karst_mesh_shape* solid = nullptr;
    const karst_vec3 point{};
    const uint32_t index = 0;
    expect_nulls_refused(karst_mesh_shape_load, {"a.obj", 0, {}, &solid}, {2});
    expect_nulls_refused(karst_mesh_shape_bake, {&point, 1, &index, 1, 0, {}, &solid}, {5});

    CSculptor edits;
    const std::string save = path("a.karst");
    expect_nulls_refused(karst_sculptor_create, {world, edits.out()});
    expect_nulls_refused(karst_sculptor_open, {world, save.c_str(), {}, edits.out()}, {2});
    EXPECT_EQ(folder.file_count(), 0);
    ASSERT_OK(karst_sculptor_create(world, edits.out()));
    karst_shape shape = defaults(karst_shape_defaults);
    const karst_brush brush = defaults(karst_brush_defaults);
    ASSERT_OK(karst_sculptor_add_shape(edits, &shape, KARST_HISTORY_RECORD, nullptr));

    karst_world* made = nullptr;
    uint64_t count = 0;
    uint8_t* bytes = nullptr;
    const uint8_t byte = 0;
    karst_sculptor_info info;
    const char* line = R"({"undo": 1})";
    expect_nulls_refused(karst_shape_defaults, {&shape, sizeof shape});
    expect_nulls_refused(karst_sculptor_snapshot, {edits, &made});
    expect_nulls_refused(karst_sculptor_set_world, {edits, world});
    expect_nulls_refused(karst_sculptor_add_shape, {edits, &shape, 0, {}}, {3});
    expect_nulls_refused(karst_sculptor_settle_shape, {edits, &shape, 0});
    karst_vec3 room;
    expect_nulls_refused(karst_sculptor_get_shape_points, {edits, 1, &room, 1, &count});
    expect_nulls_refused(karst_sculptor_modify_shape, {edits, 1, &shape, 0});
    expect_nulls_refused(karst_sculptor_remove_shape, {edits, 1, 0});
    expect_nulls_refused(karst_sculptor_get_shape, {edits, 1, &shape, sizeof shape});
    expect_nulls_refused(karst_sculptor_list_shapes, {edits, &count, 1, &count});
    expect_nulls_refused(karst_sculptor_brush, {edits, &brush, 0});
    expect_nulls_refused(karst_sculptor_apply_json, {edits, line, {}, {}}, {2, 3});
    expect_nulls_refused(karst_sculptor_encode_json, {edits, line, &bytes, &count, {}}, {4});
    expect_nulls_refused(karst_sculptor_apply_bytes, {edits, &byte, 1, {}}, {3});
    for (const auto function : {karst_sculptor_begin_stroke, karst_sculptor_end_stroke,
                                karst_sculptor_clear_history, karst_sculptor_flush})
        expect_nulls_refused(function, {edits});
    for (const auto function : {karst_sculptor_undo, karst_sculptor_redo})
        expect_nulls_refused(function, {edits, 1, {}}, {2});
    expect_nulls_refused(karst_sculptor_set_history_limit, {edits, 1});
    expect_nulls_refused(karst_sculptor_get_info, {edits, &info, sizeof info});
    expect_nulls_refused(karst_sculptor_get_save_status, {edits, &count, {}}, {2});
    ASSERT_OK(karst_sculptor_get_info(edits, &info, sizeof info));
    EXPECT_EQ(info.revision, 1U);
}

TEST_F(CApi, TerrainsRefuseEachNull) {
    CTerrain terrain;
    expect_nulls_refused(karst_terrain_create, {world, {}, {}, terrain.out()}, {1, 2});
    ASSERT_OK(karst_terrain_create(world, nullptr, nullptr, terrain.out()));
    const karst_viewer viewer = defaults(karst_viewer_defaults);
    const karst_box box{};
    const karst_changes* changes = nullptr;
    uint64_t id = 0;
    karst_bool answer = 0;
    karst_terrain_statistics statistics;
    expect_nulls_refused(karst_terrain_set_world, {terrain, world});
    expect_nulls_refused(karst_terrain_set_distances, {terrain, 1, 1});
    expect_nulls_refused(karst_terrain_add_viewer, {terrain, &viewer, &id});
    expect_nulls_refused(karst_terrain_set_viewer, {terrain, 1, &viewer});
    expect_nulls_refused(karst_terrain_move_viewer, {terrain, 1, &viewer.position});
    expect_nulls_refused(karst_terrain_remove_viewer, {terrain, 1});
    expect_nulls_refused(karst_terrain_update, {terrain, 0, {}, &changes}, {2});
    expect_nulls_refused(karst_terrain_is_idle, {terrain, &answer});
    expect_nulls_refused(karst_terrain_is_ready, {terrain, &box, &answer});
    expect_nulls_refused(karst_terrain_watch, {terrain, &box, &id});
    expect_nulls_refused(karst_terrain_unwatch, {terrain, 1});
    expect_nulls_refused(karst_terrain_get_statistics, {terrain, &statistics, sizeof statistics});
    EXPECT_TRUE(fails(karst_terrain_remove_viewer(terrain, 1), KARST_FAILED, {"no such viewer"}));
}

}  // namespace
}  // namespace karst::testing
