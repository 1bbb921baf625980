// A game written against the C++ headers of release 0.1.0. It must compile unchanged against every
// later release, and pass.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <set>
#include <utility>
#include <vector>

#include "karst/changes.h"
#include "karst/edit_file.h"
#include "karst/error.h"
#include "karst/expr.h"
#include "karst/mesh_shape.h"
#include "karst/queries.h"
#include "karst/save_file.h"
#include "karst/sculptor.h"
#include "karst/terrain.h"
#include "karst/world_file.h"
#include "scratch_folder.h"

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace {

using namespace karst;

int failures = 0;

void check(bool holds, const char* text, int line) {
    if (holds) return;
    std::fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, line, text);
    ++failures;
}

bool is_near(double a, double b, double tolerance = 1e-4) { return std::abs(a - b) <= tolerance; }

/// Level ground at y = 0, with a slope of exactly 1.
Field ground() {
    World world{expr::make_graph({.sdf = expr::y - expr::parameter("height"), .material = 1})};
    world.parameters["height"] = 0;
    world.materials.add({.name = "rock", .roughness = 0.9});
    return Field(world);
}

void sample_worlds() {
    const Field field = ground();
    CHECK(field.info().has_sdf && field.world().materials.find("rock") == 1U);
    CHECK(field.with_parameter("height", 2).sample({7, 5, -3}) == 3);
    CHECK(field.sample({0, -1, 0}, Output::Material) == 1);
    std::vector<double> values(2);
    field.sample(std::vector<Vec3>{{0, 2, 0}, {9, -4, 9}}, values);
    CHECK(values == std::vector<double>{2, -4});
    const auto [low, high] = field.range({{0, 1, 0}, {8, 3, 8}});
    CHECK(low <= 1 && low > 0.9 && high >= 3 && high < 3.1);
    CHECK(field.with_modifiers({{shapes::Sphere{2}, {0, 10, 0}}}).sample({0, 10, 0}) == -2);

    const Field blocks(parse_world(R"({"generator": {"type": "Flat", "channel": "Type"}})").world);
    CHECK(blocks.sample({0, -3, 0}, Output::Type) == 1 &&
          generate_voxel(blocks, {0, 3, 0}).type == 0);
    try {
        const Field unknown(World{BuiltinGenerator{"NoSuchGenerator"}});
        CHECK(false);
    } catch (const Error& error) {
        CHECK(*error.what() != '\0');
    }
}

void cast_rays() {
    const Field field = ground();
    const Hit hit = raycast(field, {{0, 8, 0}, {3, -4, 0}}).value_or(Hit{});
    CHECK(is_near(hit.distance, 10, kRayTolerance) && is_near(hit.position.x, 6, kRayTolerance));
    CHECK(is_near(hit.normal.y, 1) && hit.material == 1);
    CHECK(!raycast(field, {.origin = {0, 8, 0}, .direction = {0, -1, 0}, .max_distance = 7}));
    CHECK(is_near(ground_height(field, {5, 20, 5}).value_or(-1), 0, kRayTolerance));
    CHECK(is_near(normal_at(field, {1, 2, 3}).y, 1));
}

void mesh_ground() {
    const auto pool = make_thread_pool(2);
    const std::vector<Mesh> meshes =
        mesh_region(ground().with_parameter("height", 2.5), {{0, 0, 0}, {32, 16, 32}},
                    {.block_size = 16}, {.executor = pool.get()});
    CHECK(meshes.size() == 4);
    for (const Mesh& mesh : meshes) {
        CHECK(mesh.positions.size() == 17 * 17 && mesh.indices.size() == 16 * 16 * 6);
        CHECK(is_near(mesh.world_position(0).y, 2.5) && is_near(mesh.normals.at(0).y, 1));
        CHECK(mesh.materials.size() == mesh.positions.size());
    }
}

void settle(Terrain& terrain, std::set<MeshId>& shown) {
    for (int frame = 0; frame < 100'000; ++frame) {
        const TerrainChanges& changes = terrain.update(1.0 / 60, {.additions = 2});
        for (const TerrainMesh& added : changes.added) CHECK(!added.mesh->indices.empty());
        for (const MeshId id : changes.hidden) shown.erase(id);
        for (const ShownMesh& mesh : changes.shown) shown.insert(mesh.id);
        if (terrain.is_idle()) return;
    }
    CHECK(terrain.is_idle());
}

void stream_terrain() {
    Sculptor sculptor(ground().with_parameter("height", 2.5));
    Terrain terrain(sculptor.field(), {.lod_count = 1, .bounds = Box{{1, 1, 1}, {31, 31, 31}}});
    const ViewerId viewer = terrain.add_viewer({.position = {16, 8, 16}});
    std::set<MeshId> shown;
    settle(terrain, shown);
    CHECK(shown.size() == 4 && terrain.statistics().triangles == 32 * 32 * 2);
    CHECK(terrain.is_ready({{4, 1, 4}, {8, 8, 8}}));
    sculptor.add_sphere({8, 24, 8}, 3);
    terrain.set_field(sculptor.field());
    terrain.move_viewer(viewer, {8, 8, 8});
    settle(terrain, shown);
    CHECK(shown.size() == 5);
}

void add_every_shape() {
    Sculptor sculptor(ground());
    const auto at = [&](const Vec3& position) { return sculptor.field().sample(position); };
    sculptor.add({shapes::Sphere{3}, {0, 20, 0}, {0, 0, 0, 1}, 2, Operation::Union, 0, 2});
    CHECK(at({0, 20, 0}) == -6 && sculptor.field().sample({0, 25.5, 0}, Output::Material) == 2);
    sculptor.add({.primitive = shapes::Box{.half_extents = {1, 2, 3}},
                  .position = {20, 20, 0},
                  .rotation = {.y = 1, .w = 1},
                  .scale = 1,
                  .operation = Operation::Union,
                  .smoothness = 0,
                  .material = 3});
    CHECK(is_near(at({24, 20, 0}), 1));
    sculptor.add({shapes::Cylinder{2, 3}, {40, 20, 0}});
    sculptor.add({shapes::Capsule{.radius = 2, .half_height = 3}, {60, 20, 0}});
    sculptor.add({shapes::Torus{4, 1}, {80, 20, 0}});
    CHECK(at({40, 24, 0}) == 1 && at({60, 24, 0}) == -1 && at({84, 20, 0}) == -1);
    const TriangleMesh corner{{{0, 0, 0}, {8, 0, 0}, {0, 8, 0}, {0, 0, 8}},
                              {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3}};
    sculptor.add({bake_mesh_shape(corner, {.resolution = 16}), {100, 20, 0}});
    CHECK(is_near(at({102, 21, 2}), -1, 0.1));
    sculptor.add({shapes::Plane{{0, 1, 0}, 22}, {}, {}, 1, Operation::Intersection});
    CHECK(at({0, 25, 0}) == 3);
    sculptor.add_ground(2);
    sculptor.add_box({-40, 10, 0}, {2, 2, 2}, 4, 4);
    CHECK(at({-80, 5, 0}) == 3 && at({-40, 7, 0}) == 1 && at({-40, 5.5, 0}) == 2.5 - 9.0 / 16);
    CHECK(sculptor.shapes().size() == 9 && sculptor.statistics().shapes == 9);
}

void dig_and_undo() {
    Sculptor sculptor(ground());
    const auto depth = [&] { return sculptor.field().sample({0, 0, 0}); };
    const ShapeId pit = sculptor.dig_sphere({0, 0, 0}, 4);
    CHECK(pit == ShapeId{1} && depth() == 4);
    Shape wider = sculptor.shape(pit).value_or(Shape{});
    std::get<shapes::Sphere>(wider.primitive).radius = 6;
    sculptor.modify(pit, wider);
    CHECK(depth() == 6 && sculptor.shape(pit) == wider);
    sculptor.remove(pit);
    CHECK(depth() == 0 && !sculptor.shape(pit));
    CHECK(sculptor.undo(2) == 2 && depth() == 4 && sculptor.redo() == 1 && depth() == 6);
    sculptor.begin_stroke();
    sculptor.apply({edits::Modify{pit, {shapes::Sphere{2}}}});
    sculptor.apply({.action = Shape{shapes::Sphere{3}}, .history = History::Record});
    sculptor.end_stroke();
    CHECK(depth() == -3 && sculptor.undo_steps() == 3 && sculptor.redo_steps() == 0);
    CHECK(sculptor.add({shapes::Sphere{1}}, History::Bypass) == ShapeId{3});
    CHECK(sculptor.undo(9) == 3 && depth() == -1);
}

/// The output at a position after one brush on untouched ground, which undoing it gives back.
double brushed(const Brush& brush, const Vec3& position, Output output = Output::Sdf) {
    Sculptor sculptor(ground());
    sculptor.brush(brush);
    const double value = sculptor.field().sample(position, output);
    CHECK(sculptor.undo() == 1);
    CHECK(sculptor.field().sample(position, output) == ground().sample(position, output));
    return value;
}

void use_every_brush() {
    using namespace brushes;
    CHECK(is_near(brushed(Grow{{0, 0, 0}, 4, 2}, {0, 0, 0}), -2));
    CHECK(is_near(brushed(Grow{.position = {8, 0, 0}, .radius = 4, .strength = -1}, {8, 0, 0}), 1));
    CHECK(is_near(brushed(Flatten{{0, 2, 0}, 4, 1, {0, 1, 0}}, {0, 3, 0}), 1));
    const Graph lower{{{"in", "InputSDF"}, {"out", "OutputSDF", {{"sdf", "in + 0.5"}}}}};
    CHECK(is_near(brushed(GraphBrush{lower, {0, 0, 0}, 4, 0.5}, {0, 0, 0}), 1));
    CHECK(brushed(SetType{{0, -3, 0}, 2, 300}, {0, -3, 0}, Output::Type) == 300);
    CHECK(brushed(SetVoxels{{{{1, 5, 1}, -0.25F}}}, {1, 5, 1}) == -0.25);
    const VoxelBlock block = copy_voxels(ground(), {0, -3, 0}, {3, 3, 3});
    CHECK(brushed(Paste{.block = block, .origin = {0, 9, 0}, .mode = PasteMode::Add}, {1, 9, 1}) ==
          -3);
    // What paint leaves may be corrected, so only its being a step is held.
    brushed(Paint{{0, 0, 0}, 4, 5, 0.5}, {});
    brushed(Paint{.position = {0, 0, 0}, .radius = 4, .material = 5, .opacity = 1}, {});

    Sculptor sculptor(ground());
    sculptor.set_voxel({0, 0, 0}, {.sdf = 27});
    sculptor.brush(Smooth{{0, 0, 0}, 2, 1, 1});
    CHECK(is_near(sculptor.field().sample({0, 0, 0}), 1));
}

void compare_snapshots() {
    const Field before = ground();
    Sculptor sculptor(before);
    sculptor.add_box({0, 10, 0}, {1.5, 1.5, 1.5}, 2);
    CHECK(measure_volumes(before, sculptor.field()).at(2) == VolumeChange{27, 0});
    const auto boxes = changed_regions(before, sculptor.field(), 3).value_or(std::vector<Box>{});
    CHECK(std::ranges::any_of(boxes, [](const Box& b) { return b.min.y < 9 && b.max.y > 11; }));
    CHECK(region_hash(sculptor.field(), {{-8, -8, -8}, {8, 16, 8}}) == 0xa7e315e59baffada);
}

void send_and_save() {
    const ScratchFolder folder;
    const Field world = ground();
    const Edit edit = EditReader(world.world()).parse(R"({"shape": "Sphere", "radius": 5})");
    CHECK(edit == Edit{Shape{shapes::Sphere{5}}, History::Record});
    {
        Sculptor sculptor(world, open_save_file(folder / "slot"), {.saves_in_background = false});
        CHECK(sculptor.apply(edit_from_bytes(to_bytes(edit))) == ShapeId{1});
        sculptor.flush();
        CHECK(sculptor.save_status().saved_revision == 1 && sculptor.save_status().error.empty());
    }
    save_world(world.world(), folder / "world.json");
    const Field loaded(load_world(folder / "world.json").world);
    const Sculptor reader(loaded, open_save_file(folder / "slot", SaveAccess::ReadOnly));
    CHECK(reader.field().sample({0, 0, 0}) == -5 && reader.undo_steps() == 1);
}

}  // namespace

int main() {
    for (const auto part : {sample_worlds, cast_rays, mesh_ground, stream_terrain, add_every_shape,
                            dig_and_undo, use_every_brush, compare_snapshots, send_and_save}) {
        try {
            part();
        } catch (const std::exception& error) {
            check(false, error.what(), __LINE__);
        }
    }
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
