#include "karst/gpu_detail.h"

#include <algorithm>
#include <thread>

#include "gpu/test_gpu.h"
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
    EXPECT_GT(redone[0].map->normal_at({14.66F, 6, 15}).value().x, 0.2);
}

}  // namespace
}  // namespace karst::testing
