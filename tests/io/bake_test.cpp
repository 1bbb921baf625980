#include "karst/bake.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

#include "base/box_math.h"
#include "io/files/text_file.h"
#include "io/mesh/read_back.h"
#include "io/values/json.h"
#include "karst/sculptor.h"
#include "karst/world_file.h"
#include "scratch_folder.h"

namespace karst {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;
using testing::ThrowsMessage;

/// `formula` may use the 3D noise `bumps`. `members` and `nodes` each end in a comma.
World baked_world(std::string_view formula, std::string_view members = {},
                  std::string_view nodes = {}) {
    return parse_world(fmt::format(
                           R"({{{} "generator": {{"type": "Graph", "nodes": {{{}
            "bumps": {{"type": "FastNoise3D", "noise": {{"period": 20, "fractal_octaves": 2}}}},
            "out": {{"type": "OutputSDF", "sdf": "{}"}}}}}}}})",
                           members, nodes, formula))
        .world;
}

World example_world(const char* name) {
    return load_world(fs::path(KARST_SOURCE_DIR) / name).world;
}

/// A tile as a viewer sees it, with external tilesets followed.
struct ViewedTile {
    Box bounds;  ///< Turned back to y up.
    double error = 0;
    int lod = -1;  ///< Of its content.
    std::vector<Triangle> triangles;
    std::vector<ViewedTile> children;
};

ViewedTile view_tileset(const fs::path& file);

/// Also checks what 3D Tiles asks of a tile.
ViewedTile view_tile(const Value& json, const fs::path& folder) {
    const auto b = json.at("boundingVolume").at("box").as_numbers<12>();
    const Vec3 centre{b[0], b[2], -b[1]};
    const Vec3 half{b[3], b[11], b[7]};
    ViewedTile tile{{centre - half, centre + half}, json.at("geometricError").as_number()};
    EXPECT_EQ(json.at("refine").as_text(), "REPLACE");
    if (const Value* content = json.find("content")) {
        const fs::path file = (folder / content->at("uri").as_text()).lexically_normal();
        if (file.extension() == ".json") {
            ViewedTile external = view_tileset(file);
            EXPECT_TRUE(external.bounds == tile.bounds && external.error == tile.error);
            return external;
        }
        tile.lod = std::stoi(file.parent_path().parent_path().filename().string());
        tile.triangles = read_back(file);
    }
    EXPECT_TRUE(std::ranges::all_of(tile.triangles, [&](const Triangle& triangle) {
        return std::ranges::all_of(triangle.corners, [&](const Corner& corner) {
            return contains(tile.bounds, {corner.position, corner.position});
        });
    }));
    if (const Value* children = json.find("children")) {
        for (const Value& child : children->as_list()) {
            const ViewedTile& below = tile.children.emplace_back(view_tile(child, folder));
            EXPECT_TRUE(contains(tile.bounds, below.bounds) && below.error < tile.error);
        }
    }
    return tile;
}

ViewedTile view_tileset(const fs::path& file) {
    const Value json = parse_json(read_file(file, 1 << 20));
    ViewedTile root = view_tile(json.at("root"), file.parent_path());
    EXPECT_GT(json.at("geometricError").as_number(), root.error);
    return root;
}

template <class Visit>
void visit_tiles(const ViewedTile& tile, const Visit& visit) {
    if (!visit(tile)) return;
    for (const ViewedTile& child : tile.children) visit_tiles(child, visit);
}

/// What a viewer shows if it refines until the error is at most `error`, without caps.
std::vector<Triangle> terrain_within(const ViewedTile& root, double error) {
    std::vector<Triangle> shown;
    visit_tiles(root, [&](const ViewedTile& tile) {
        if (tile.error > error && !tile.children.empty()) return true;
        std::ranges::copy_if(tile.triangles, std::back_inserter(shown),
                             [](const Triangle& triangle) { return triangle.node == "terrain"; });
        return false;
    });
    return shown;
}

using Corners = std::array<double, 9>;

std::vector<Corners> sorted_corners(const std::vector<Triangle>& triangles) {
    std::vector<Corners> all(triangles.size());
    for (std::size_t i = 0; i < 9 * all.size(); ++i)
        all[i / 9][i % 9] = triangles[i / 9].corners[i % 9 / 3].position[static_cast<int>(i % 3)];
    std::ranges::sort(all);
    return all;
}

std::vector<Triangle> triangles_in(const std::vector<Mesh>& meshes) {
    std::vector<Triangle> triangles;
    for (const Mesh& mesh : meshes) {
        for (std::size_t at = 0; at < mesh.indices.size(); ++at) {
            if (at % 3 == 0) triangles.emplace_back();
            triangles.back().corners[at % 3].position = mesh.world_position(mesh.indices[at]);
        }
    }
    return triangles;
}

Vec3 cross_of(const Vec3& a, const Vec3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// Whether the first thing that a ray meets is the front of a triangle.
bool meets_a_front(const std::vector<const Triangle*>& scene, const Vec3& from, const Vec3& to) {
    double front = HUGE_VAL;
    double back = HUGE_VAL;
    for (const Triangle* triangle : scene) {
        const Vec3 a = triangle->corners[0].position - from;
        const Vec3 b = triangle->corners[1].position - from;
        const Vec3 c = triangle->corners[2].position - from;
        const Vec3 sides{dot(to - from, cross_of(a, b)), dot(to - from, cross_of(b, c)),
                         dot(to - from, cross_of(c, a))};
        if (sides.x * sides.y <= 0 || sides.y * sides.z <= 0) continue;
        double& nearest = sides.x < 0 ? front : back;
        const double distance = dot(a, cross_of(b, c)) / (sides.x + sides.y + sides.z);
        if (distance > 0) nearest = std::min(nearest, distance);
    }
    return front < back + 1e-9;
}

std::map<std::string, std::size_t> hashes_in(const fs::path& folder) {
    std::map<std::string, std::size_t> files;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
        files[path_text(entry.path().lexically_relative(folder))] =
            entry.is_directory() ? 0 : std::hash<std::string>{}(read_file(entry, 1 << 24));
    }
    return files;
}

class Bake : public ::testing::Test {
protected:
    BakeReport run(const Field& field, const char* name = "out", const JobOptions& job = {}) {
        return bake(field, box, folder / name, options, job);
    }

    ViewedTile run_and_view(const Field& field) {
        options.replaces = true;
        levels = run(field).lod_count;
        return view_tileset(folder / "out/tileset.json");
    }

    void expect_levels_match_mesh_region(const Field& field, const ViewedTile& root) {
        for (int lod = options.mesh.lod; lod < options.mesh.lod + levels; ++lod) {
            MeshOptions at_lod = options.mesh;
            at_lod.lod = lod;
            const auto expected = sorted_corners(triangles_in(mesh_region(field, box, at_lod)));
            const double cell = std::ldexp(field.world().voxel_size, lod);
            EXPECT_TRUE(sorted_corners(terrain_within(root, cell)) == expected) << "LOD " << lod;
        }
    }

    /// Of rays from above at the borders of tiles, those that find a gap when LODs are mixed.
    int gaps_in(const ViewedTile& root) {
        std::minstd_rand random;
        const auto within = [&](double reach) {
            return reach * (static_cast<double>(random() % 20'001) / 10'000 - 1) + 1e-3;
        };
        int gaps = 0;
        for (int choice = 0; choice < 6; ++choice) {
            std::vector<const Triangle*> scene;
            visit_tiles(root, [&](const ViewedTile& tile) {
                if (!tile.children.empty() && (tile.error > 4 || random() % 2 == 0)) return true;
                for (const Triangle& triangle : tile.triangles) scene.push_back(&triangle);
                return false;
            });
            for (int ray = 0; ray < 60; ++ray) {
                Vec3 target{within(14), within(3), within(14)};
                target[ray % 3] = within(0.5);
                const Vec3 eye = target + Vec3{within(7), 12, within(7)};
                gaps += meets_a_front(scene, eye, target) ? 0 : 1;
            }
        }
        return gaps;
    }

    ScratchFolder folder;
    Box box{{-40, -20, -40}, {40, 20, 40}};
    BakeOptions options{.tile_size = 32};
    int levels = 0;
    const Field hills{baked_world("y + height * bumps", R"("parameters": {"height": 6},)")};
};

TEST_F(Bake, EachLevelIsWhatMeshRegionGives) {
    box = {{-37.5, -9, 3}, {300, 11, 20}};
    expect_levels_match_mesh_region(hills, run_and_view(hills));
    EXPECT_EQ(levels, 5);
    EXPECT_TRUE(fs::exists(folder / "out/tiles/3/0/0_0.json"));

    options.mesh = {.lod = 1, .flat_shading = true};
    options.lod_count = 2;
    const Field eroded(example_world("examples/eroded.json"));
    box = {{0, -200, 0}, {300, 200, 16}};
    expect_levels_match_mesh_region(eroded, run_and_view(eroded));

    options = {.tile_size = 32};
    const Field cubes(example_world("examples/blocky-biomes.json"));
    box = {{-8, -32, 30}, {64, 48, 64}};
    expect_levels_match_mesh_region(cubes, run_and_view(cubes));
}

TEST_F(Bake, ABallIsClosedAcrossTilesFarFromTheOrigin) {
    const Field ball(
        baked_world("sqrt((x - 3e9)^2 + y^2 + z^2) - 21 + 3 * bumps", R"("precision": "double",)"));
    box = {{3e9 - 40, -40, -40}, {3e9 + 40, 40, 40}};
    for (const int size : {32, 256}) {
        options = {.tile_size = size, .lod_count = 3};
        const ViewedTile root = run_and_view(ball);
        expect_levels_match_mesh_region(ball, root);
        for (const double error : {1, 2, 4}) {
            const std::vector<Triangle> shown = terrain_within(root, error);
            EXPECT_NEAR(enclosed_volume(shown), 38'800, 4'000);
            EXPECT_EQ(open_edge_ends(shown).size(), 0);
        }
    }
}

TEST_F(Bake, CapsMakeEachTileASolidAndNeverOverlap) {
    box = {{-20, -9, 0}, {32, 32, 35}};
    for (const char* sdf :
         {"bumps", "sin(9 * x * z + 7 * y * y) + 0.9", "y - 3", "x + y + z - 20"}) {
        SCOPED_TRACE(sdf);
        options.max_error = sdf[0] == 'b' ? std::optional(0.2) : std::nullopt;
        double volume = 0;
        visit_tiles(run_and_view(Field(baked_world(sdf))), [&](const ViewedTile& tile) {
            EXPECT_EQ(open_edge_ends(tile.triangles).size(), 0);
            if (tile.lod == 0) volume += enclosed_volume(tile.triangles);
            // A closed cap whose triangles all face outward covers each point once.
            EXPECT_TRUE(std::ranges::all_of(tile.triangles, [&](const Triangle& triangle) {
                const auto& [a, b, c] = triangle.corners;
                const Vec3 normal = cross_of(b.position - a.position, c.position - a.position);
                const Vec3 centre = (tile.bounds.min + tile.bounds.max) * 0.5;
                return triangle.node != "caps" || dot(normal, a.position - centre) > 0;
            }));
            return true;
        });
        EXPECT_GT(volume, 0);
    }
}

TEST_F(Bake, NoGapShowsBetweenLevelsUnlessCapsAreOff) {
    box = {{-24, -16, -24}, {24, 16, 24}};
    // The second has dips below y = 0 that only the finest level sees.
    const Field dimpled(baked_world("y - 0.5 + 4 * abs(sin(x * 1.5707963))"));
    for (const auto& [field, mesher] :
         {std::pair{hills, Mesher::Smooth}, {dimpled, Mesher::Smooth}, {hills, Mesher::Blocky}}) {
        options = {.mesh = {.mesher = mesher}, .tile_size = 32, .lod_count = 3};
        EXPECT_EQ(gaps_in(run_and_view(field)), 0);
        options.caps = false;
        EXPECT_GT(gaps_in(run_and_view(field)), 0);
    }
}

TEST_F(Bake, AFeatureShowsOnlyAtTheLevelsThatHaveIt) {
    box = {{0, 0, 0}, {600, 61, 32}};
    // A pebble between the coarse samples, and a roof that only coarse cells reach.
    const Field field(baked_world("min(sqrt((x - 521)^2 + (y - 9)^2 + (z - 9)^2) - 0.7, 63 - y)"));
    const ViewedTile root = run_and_view(field);
    expect_levels_match_mesh_region(field, root);
    EXPECT_EQ(terrain_within(root, 0).size(), 8);
    EXPECT_EQ(terrain_within(root, 2).size(), 0);
    EXPECT_GT(terrain_within(root, 4).size(), 100);
}

TEST_F(Bake, TilesShareTexturesAndKeepMaterialsAtAnyVoxelSize) {
    World world = example_world("tests/io/mesh/data/textured.json");
    world.voxel_size = 0.7;
    box = world.bounds.value_or(Box{});
    const std::vector<Triangle> shown = terrain_within(run_and_view(Field(world)), 1.4);
    EXPECT_EQ(hashes_in(folder / "out/tiles/textures").size(), 2);
    EXPECT_NEAR(enclosed_volume(shown), 57'900, 300);
    int textured = 0;
    for (const Triangle& triangle : shown) {
        const auto& [a, b, c] = triangle.corners;
        if (a.normal.y < 0.9) continue;
        ++textured;
        ASSERT_EQ(triangle.material, "tiles");
        ASSERT_NEAR(std::remainder(a.uv.x - a.position.x / 8, 1), 0, 1e-4);
    }
    EXPECT_GT(textured, 100);
}

TEST_F(Bake, ThreadsShardsAndOptimisationsLeaveTheBytes) {
    box.min.y = -100;
    const BakeReport whole = run(hills, "one");
    World plain = hills.world();
    plain.optimizations = Optimizations::plain();
    const std::unique_ptr<Executor> pool = make_thread_pool(3);
    int left = 3;
    for (const int index : {2, 0, 1}) {
        EXPECT_FALSE(fs::exists(folder / "out/tileset.json"));
        options.shard = {index, 3};
        const BakeReport part = run(index == 0 ? Field(plain) : hills, "out", {pool.get()});
        EXPECT_EQ(part.shards_left, --left);
        EXPECT_GT(part.tiles_written, whole.tiles_written / 5);
        EXPECT_EQ(part.tiles_kept, 0);
    }
    EXPECT_EQ(run(hills).tiles_written, 0);
    EXPECT_EQ(hashes_in(folder / "out"), hashes_in(folder / "one"));
}

TEST_F(Bake, AnotherRunMakesOnlyWhatIsMissingOrDamaged) {
    const BakeReport whole = run(hills, "one");
    const auto stop = [](double fraction) {
        if (fraction > 0.5) throw Error("stopped");
    };
    EXPECT_THROW(run(hills, "out", {.progress = stop}), Error);
    EXPECT_FALSE(fs::exists(folder / "out/tileset.json"));
    const BakeReport rest = run(hills);
    EXPECT_GT(rest.tiles_kept, whole.tiles_written / 3);
    EXPECT_EQ(rest.tiles_kept + rest.tiles_written, whole.tiles_written);

    run(hills.with_seed(1), "other");
    fs::resize_file(folder / "out/tiles/0/0/0_0.glb", 4000);
    folder.write("out/tiles/0/-1/0_0.glb", folder.read("other/tiles/0/-1/0_0.glb"));
    folder.write("out/tiles/1/0/0_0.glb", "");
    folder.write("out/karst-bake/.karst-0123456789abcdef.tmp", "half a tile");
    EXPECT_EQ(run(hills).tiles_written, 3);
    EXPECT_EQ(hashes_in(folder / "out"), hashes_in(folder / "one"));
}

TEST_F(Bake, TheLastShardMakesUpForTilesThatWereLost) {
    run(hills, "one");
    options.shard = {0, 2};
    run(hills);
    fs::remove_all(folder / "out/tiles/0");
    options.shard = {1, 2};
    EXPECT_EQ(run(hills).shards_left, 0);
    EXPECT_EQ(hashes_in(folder / "out"), hashes_in(folder / "one"));
}

TEST_F(Bake, AnyChangeIsRefusedByName) {
    const fs::path images = fs::path(KARST_SOURCE_DIR) / "tests/io/mesh/data";
    World world = hills.world();
    world.materials.set(
        0, {.normal_texture = folder.write("n", read_file(images / "level.jpg", 1 << 20))});
    const Field first(world);
    run(first);
    const auto before = hashes_in(folder / "out");
    const auto expect_refusal = [&](const Field& field, const std::string& names) {
        EXPECT_THAT([&] { run(field); },
                    ThrowsMessage<BakeConflict>(testing::EndsWith("differs in its " + names)));
    };
    expect_refusal(first.with_seed(1).with_parameter("height", 7), "seed and parameters");
    expect_refusal(first.with_modifiers({Shape{}}), "modifiers");
    for (const Edit& edit :
         {Edit{Shape{}}, Edit{Brush{brushes::Paint{.radius = 9, .material = 1}}}}) {
        Sculptor sculptor(first);
        sculptor.apply(edit);
        expect_refusal(sculptor.field(), "edits");
        sculptor.undo();
        EXPECT_EQ(run(sculptor.field()).tiles_written, 0);
    }
    world.generator = baked_world("y + height * bumps + 1e-9").generator;
    expect_refusal(Field(world), "generator");

    folder.write("n", read_file(images / "checker.png", 1 << 20));
    box.max.x += 1;
    options = {{.block_size = 16, .flat_shading = true}, 64, 1, 0.1, false, "2"};
    expect_refusal(first,
                   "materials, revision, box, levels, tile size, block size, mesher, "
                   "simplification and caps");
    EXPECT_EQ(hashes_in(folder / "out"), before);
}

TEST_F(Bake, UsersFilesAreNeverTouched) {
    const std::array names{"notes.txt", "tiles/0/0/0_0.glb.bak", "tiles/0/0/mine.glb",
                           "tiles/textures/mine.png", "tiles/mine/0/0_0.glb"};
    run(hills);
    box = {{100, -20, 0}, {130, 20, 30}};
    run(hills, "fresh");
    for (const char* name : names) {
        folder.write(fmt::format("out/{}", name), "mine");
        folder.write(fmt::format("fresh/{}", name), "mine");
    }
    options.replaces = true;
    run(hills);
    EXPECT_EQ(hashes_in(folder / "out"), hashes_in(folder / "fresh"));

    const std::string placed = "{\"extras\": 1," + folder.read("out/tileset.json").substr(1);
    folder.write("out/tileset.json", placed);
    EXPECT_EQ(run(hills).tiles_written, 0);
    EXPECT_EQ(folder.read("out/tileset.json"), placed);

    for (const std::string name : {"a/tileset.json", "b/tiles/0/0/0_0.glb", "out/tileset.json"}) {
        folder.write(name, "mine");
        const std::string top = name.substr(0, name.find('/'));
        const auto before = hashes_in(folder / top);
        EXPECT_THAT([&] { run(hills, top.c_str()); },
                    ThrowsMessage<Error>(HasSubstr("not made by")));
        EXPECT_EQ(hashes_in(folder / top), before);
    }
}

TEST_F(Bake, ARunningBakeCannotBeReplaced) {
    const auto intrude = [&](double fraction) {
        if (fraction < 1) return;
        EXPECT_THAT([&] { bake(hills.with_seed(1), box, folder / "out", {.replaces = true}); },
                    ThrowsMessage<Error>(HasSubstr("still running")));
        folder.write("tried", "");
    };
    EXPECT_EQ(run(hills, "out", {.progress = intrude}).shards_left, 0);
    EXPECT_TRUE(fs::exists(folder / "tried"));
}

TEST_F(Bake, BadArgumentsAreRefusedBeforeAnythingIsWritten) {
    for (const auto& refusal : std::vector<std::pair<BakeOptions, const char*>>{
             {{.tile_size = 48}, "32, 64, 128 or 256"},
             {{.mesh = {.lod = 20}, .lod_count = 5}, "1 to 4 levels"},
             {{.max_error = NAN}, "simplification"},
             {{.shard = {3, 3}}, "no shard 3 among 3"}}) {
        options = refusal.first;
        EXPECT_THAT([&] { run(hills); }, ThrowsMessage<Error>(HasSubstr(refusal.second)));
    }
    options = {};
    for (const auto& [reach, cause] :
         {std::pair{-50.0, "empty"}, {1e8, "the limit is"}, {1e300, "within"}, {NAN, "finite"}}) {
        box.max = {reach, reach, reach};
        EXPECT_THAT([&] { run(hills); }, ThrowsMessage<Error>(HasSubstr(cause)));
    }
    EXPECT_EQ(folder.file_count(), 0);
}

}  // namespace
}  // namespace karst
