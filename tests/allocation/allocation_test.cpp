#include <cstdlib>
#include <new>

#include "karst/terrain.h"
#include "support/support.h"

namespace {

thread_local std::size_t allocations = 0;

void* counted(std::size_t size, std::size_t alignment) {
    ++allocations;
    void* const memory = std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
    if (memory == nullptr) throw std::bad_alloc();
    return memory;
}

// Not inlined, or the compiler takes it for a free of what new gave.
[[gnu::noinline]] void release(void* memory) { std::free(memory); }

}  // namespace

void* operator new(std::size_t size) { return counted(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
    return counted(size, static_cast<std::size_t>(alignment));
}
void operator delete(void* memory) noexcept { release(memory); }
void operator delete(void* memory, std::size_t) noexcept { release(memory); }
void operator delete(void* memory, std::align_val_t) noexcept { release(memory); }
void operator delete(void* memory, std::size_t, std::align_val_t) noexcept { release(memory); }

namespace karst::testing {
namespace {

TEST(Allocation, NoneOnceWarm) {
    for (int seed = 0; seed < 8; ++seed) {
        World world = random_world(seed);
        std::get<Graph>(world.generator)
            .nodes.push_back({"index", "OutputSingleTexture", {{"index", std::string("y")}}});
        const Field field(world);
        Mesh mesh;
        const auto work = [&] {
            const std::size_t before = allocations;
            for (const Mesher mesher : {Mesher::Smooth, Mesher::Blocky}) {
                for (int y = -1; y < 1; ++y)
                    mesh_block(field, {0, y, 0}, {.block_size = 16, .mesher = mesher}, mesh);
            }
            EXPECT_LE(field.range(cube(1)).low, field.sample({}));
            return allocations - before;
        };
        EXPECT_GT(work(), 0U);
        EXPECT_EQ(work(), 0U) << seed;
    }
}

// A destructor cannot report a failure, and a host that is out of memory must be able to free some.
TEST(Allocation, NoneToDestroyATerrain) {
    auto terrain = std::make_unique<Terrain>(Field(world_of("y")), TerrainOptions{.lod_count = 2});
    terrain->add_viewer({.view_distance = 20});
    EXPECT_FALSE(terrain->update(0, {.work_seconds = 1e9}).added.empty());
    const std::size_t before = allocations;
    terrain.reset();
    EXPECT_EQ(allocations, before);
}

}  // namespace
}  // namespace karst::testing
