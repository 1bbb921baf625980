#include "karst/gpu_detail.h"

#include <algorithm>
#include <cmath>
#include <thread>

#include "gpu/test_gpu.h"
#include "karst/renderer.h"
#include "karst/sculptor.h"
#include "karst/terrain.h"
#include "support/detail_support.h"

namespace karst::testing {
namespace {

/// Hills with overhangs, and with shapes and a brush stroke that are smaller than a coarse cell.
Sculptor sculpted_crags() {
    const NoiseSettings noise{.period = 96, .fractal_octaves = 4};
    Sculptor sculptor(
        Field(world_of("y - 64 - 40 * n", {{"n", "FastNoise3D", {{"noise", noise}}}})));
    Random random(5);
    for (int i = 0; i < 12; ++i) {
        const Vec3 at = random.in({{0, 50, 0}, {128, 80, 128}});
        sculptor.dig_sphere(at, 9, i % 2 * 3);
        sculptor.add_box(at + Vec3{12, 0, 5}, {4, 6, 3});
        if (i % 4 == 0) sculptor.brush(brushes::Grow{at + Vec3{-6, 0, 3}, 8, 3});
    }
    return sculptor;
}

/// The tolerance of docs/detail-maps.md.
void expect_agreement(const DetailMap& gpu, const DetailMap& cpu) {
    ASSERT_TRUE(gpu.is_from_backend);
    ASSERT_TRUE(gpu.lookup == cpu.lookup);
    ASSERT_EQ(gpu.atlas.bytes.size(), cpu.atlas.bytes.size());
    std::size_t apart = 0;
    for (std::size_t first = 0; first < cpu.atlas.bytes.size(); first += cpu.atlas.channels) {
        int most = 0;
        for (std::size_t i = first; i < first + cpu.atlas.channels; ++i)
            most = std::max(most, std::abs(gpu.atlas.bytes[i] - cpu.atlas.bytes[i]));
        apart += most > 1 ? 1 : 0;
    }
    const int texels = cpu.tile_count * cpu.tile_size * cpu.tile_size;
    EXPECT_GT(texels, 4000);
    EXPECT_LE(apart, texels / 1000U);
}

TEST(GpuDetail, AgreesWithTheCpuAlsoOnEditsAndFallsBackToIt) {
    const auto backend = make_gpu_detail_backend(test_gpu());
    const Field field = sculpted_crags().field();
    Mesh mesh;
    for (const NormalEncoding encoding : {NormalEncoding::Xyz, NormalEncoding::Octahedral}) {
        mesh_block_with_seams(field, {}, {encoding == NormalEncoding::Xyz ? 3 : 4, 16}, 3, mesh);
        DetailOptions options{
            .min_tile_size = 3, .max_tile_size = 7, .encoding = encoding, .max_deviation = 45};
        const DetailMap cpu = make_detail_map(field, mesh, 16, options, 1);
        options.backend = backend;
        expect_agreement(make_detail_map(field, mesh, 16, options, 1), cpu);
    }

    World precise = world_of("y - 9 - sin(x)");
    precise.precision = Precision::Double;
    mesh_block(Field(precise), {}, {2, 16}, mesh);
    EXPECT_TRUE(make_detail_map(Field(precise), mesh, 16, {.backend = backend}) ==
                make_detail_map(Field(precise), mesh, 16));
}

TEST(GpuDetail, StreamsOnAWorkerAndRedoesWhatAnEditChanges) {
    const auto pool = make_thread_pool(2);
    Sculptor sculptor(Field(world_of("y - 6")));
    const DetailOptions detail{.first_lod = 1, .backend = make_gpu_detail_backend(test_gpu())};
    Terrain terrain(sculptor.field(),
                    {.lod_count = 2, .lod_distance = 8, .view_distance = 40, .detail = detail},
                    pool.get());
    terrain.add_viewer({});
    const auto settle = [&] {
        std::vector<TerrainDetailMap> maps;
        for (; !terrain.is_idle(); std::this_thread::yield())
            std::ranges::copy(terrain.update(0).added_maps, std::back_inserter(maps));
        return maps;
    };
    EXPECT_GT(settle().size(), 4U);
    sculptor.dig_sphere({47, 6.2, 15}, 0.9);
    terrain.set_field(sculptor.field());
    const auto redone = settle();
    ASSERT_EQ(redone.size(), 1U);
    EXPECT_TRUE(redone[0].map->is_from_backend);
    EXPECT_GT(required(redone[0].map->normal_at({14.66F, 6, 15})).x, 0.2);
}

/// Draws a bumpy ball, which has tiles along every axis, in the view of normals.
class GpuDetailPicture : public ::testing::Test {
protected:
    static Field ball() {
        World world =
            world_of("sqrt((x-40)^2 + (y-40)^2 + (z-40)^2) - 22 + 0.4*sin(x)*sin(y)*sin(z)");
        world.voxel_size = 0.5;
        return Field(world);
    }

    /// The mean angle between the picture and the map, whose block is at the origin.
    double error_against(const DetailMap& map) {
        const Camera camera{.position = {10, 85, 0}, .target = {40, 40, 40}};
        renderer.render(camera);
        const ColorPicture color = renderer.read_color();
        const std::vector<float> distances = renderer.read_depth().distances;
        double sum = 0;
        int count = 0;
        for (int y = 0; y < kSide; ++y) {
            for (int x = 0; x < kSide; ++x) {
                const std::size_t pixel = y * kSide + x;
                if (!std::isfinite(distances[pixel])) continue;
                const Ray ray = ray_through(camera, color.size, {x + 0.5, y + 0.5});
                const Vec3 p = ray.origin + ray.direction * distances[pixel];
                const auto normal = map.normal_at({float(p.x), float(p.y), float(p.z)});
                if (!normal) continue;
                const std::uint8_t* const rgb = &color.rgba[4 * pixel];
                sum += degrees_between({rgb[0] - 127.5, rgb[1] - 127.5, rgb[2] - 127.5},
                                       to_double(*normal));
                ++count;
            }
        }
        EXPECT_GT(count, 6000);
        return sum / count;
    }

    static constexpr int kSide = 128;
    Renderer renderer{
        test_gpu(),
        {kSide, kSide},
        {.view = RenderView::Normals,
         .quality = {.shadow_cascades = 0, .pattern_scales = 0, .smooths_edges = false}}};
};

TEST_F(GpuDetailPicture, ShadersReadOwnAndBorrowedMapsAsTheCpuDoes) {
    const Field field = ball();
    Mesh parent;
    mesh_block(field, {}, {4, 16}, parent);
    for (const int lod : {4, 2}) {
        const auto encoding = lod == 4 ? NormalEncoding::Octahedral : NormalEncoding::Xyz;
        const auto map = std::make_shared<const DetailMap>(
            make_detail_map(field, parent, 16, {.max_tile_size = 8, .encoding = encoding}));
        TerrainChanges changes{.added_maps = {{DetailMapId{1}, map}}};
        for (const Mesh& mesh : mesh_region(field, {{}, {128, 128, 128}}, {lod, 16})) {
            const MeshId id{changes.added.size() + 1};
            const Vec3 at = mesh.origin * (1 / map->cell_size);
            changes.added.push_back({id, std::make_shared<const Mesh>(mesh)});
            changes.shown.push_back({id});
            changes.mapped.push_back({id,
                                      DetailMapId{1},
                                      {float(at.x), float(at.y), float(at.z)},
                                      float(mesh.cell_size / map->cell_size)});
        }
        renderer.clear();
        renderer.apply(changes);
        const auto error_at = [&](float fade) {
            for (DetailBinding& binding : changes.mapped) binding.fade = fade;
            renderer.apply({.mapped = changes.mapped});
            return error_against(*map);
        };
        const double without = error_at(0);
        EXPECT_GT(without, 5);
        EXPECT_NEAR(error_at(0.5), without / 2, without / 10);
        EXPECT_LT(error_at(1), 0.6);

        EXPECT_GT(renderer.statistics().detail_bytes, 0U);
        renderer.apply({.removed_maps = {DetailMapId{1}}});
        EXPECT_EQ(error_against(*map), without);
        EXPECT_EQ(renderer.statistics().detail_bytes, 0U);
    }
    const TerrainChanges bad{.added_maps = {{DetailMapId{7}, std::make_shared<DetailMap>()}}};
    EXPECT_TRUE(mentions(error_of([&] { renderer.apply(bad); }), {"detail map 7"}));
}

}  // namespace
}  // namespace karst::testing
