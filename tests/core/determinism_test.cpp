// The committed hashes stand for what users' worlds look like. They change only to correct a fault.

#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

constexpr std::uint64_t kSamplesHash = 0x3ccd0366220e78f0;
constexpr std::uint64_t kMeshesHash = 0xdd319f6e18a3c6bf;

std::uint64_t hash_of_samples(Simd simd) {
    std::vector<double> all;
    for (int seed = 0; seed < 150; ++seed) {
        const Field field(random_world(seed), simd);
        Random random(seed);
        std::vector<Vec3> positions(37);
        for (Vec3& position : positions) position = random.in(cube(seed % 2 == 0 ? 10 : 5000));
        all.resize(all.size() + positions.size());
        field.sample(positions, std::span(all).last(positions.size()));
    }
    return hash_of(all);
}

std::uint64_t hash_of_meshes(Simd simd, Executor* executor) {
    std::vector<Mesh> all;
    for (int seed = 0; seed < 12; ++seed) {
        World world = random_world(seed, 6);
        auto& nodes = std::get<Graph>(world.generator).nodes;
        if (seed % 3 == 1)
            nodes.push_back({"index", "OutputSingleTexture", {{"index", "n5 + y / 2"s}}});
        for (int layer = 0; seed % 3 == 2 && layer < 6; ++layer) {
            nodes.push_back({"w" + std::to_string(layer),
                             "OutputWeight",
                             {{"weight", "n" + std::to_string(layer)}, {"layer", 2.0 * layer}}});
        }
        const MeshOptions options{.block_size = 16,
                                  .mesher = seed % 6 == 3 ? Mesher::Blocky : Mesher::Smooth,
                                  .flat_shading = seed == 4};
        for (Mesh& mesh : mesh_region(Field(world, simd), {{-9, -22, -9}, {9, 22, 9}}, options,
                                      {.executor = executor})) {
            all.push_back(std::move(mesh));
        }
    }
    return hash_of(all);
}

TEST(SameBits, AreCheckedOnAVectorTargetAndTheScalarOne) {
    EXPECT_EQ(available_simd().back(), Simd::Scalar);
#if defined(__aarch64__)
    EXPECT_EQ(available_simd().front(), Simd::Neon);
#elif defined(__x86_64__)
    EXPECT_NE(available_simd().front(), Simd::Scalar);
#endif
}

TEST(SameBits, OnEveryTarget) {
    for (const Simd simd : available_simd()) {
        EXPECT_EQ(hash_of_samples(simd), kSamplesHash) << name_of(simd);
        EXPECT_EQ(hash_of_meshes(simd, nullptr), kMeshesHash) << name_of(simd);
    }
}

TEST(SameBitsThreaded, ForEveryThreadCount) {
    for (const int threads : {1, 2, 7}) {
        EXPECT_EQ(hash_of_meshes(Simd::Auto, make_thread_pool(threads).get()), kMeshesHash)
            << threads;
    }
}

}  // namespace
}  // namespace karst::testing
