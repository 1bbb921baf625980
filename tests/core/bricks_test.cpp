#include "karst/bricks.h"

#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "support/random_edits.h"
#include "support/support.h"

namespace karst::testing {
namespace {

constexpr BrickOptions kSmallClipmap{.level_count = 2, .voxel_size = 0.5, .grid_size = 32};

/// Keeps the grids and the atlas as a game would, from the reported changes alone.
class BrickHost {
public:
    BrickHost(const Field& field, const BrickOptions& options)
        : clipmap(field, options),
          side_(options.grid_size),
          pointers_(static_cast<std::size_t>(options.level_count) * side_ * side_ * side_) {}

    /// Reports come a frame late, as from a GPU.
    std::vector<BrickRequest> frame(const Vec3& camera) {
        const BrickChanges& changes = clipmap.update(camera);
        EXPECT_LE(changes.fills.size(), clipmap.options().budget);
        std::vector<Brick> bricks(changes.fills.size());
        fill_bricks(clipmap.field(), changes.fills, bricks);
        for (const auto& [request, range] : std::exchange(unreported_, {}))
            clipmap.report(request, range);
        std::set<std::uint32_t> slots;
        for (std::size_t i = 0; i < bricks.size(); ++i) {
            const BrickRequest& request = changes.fills[i];
            EXPECT_TRUE(request.slot < clipmap.options().capacity &&
                        slots.insert(request.slot).second);
            atlas_[request.slot] = {request, bricks[i]};
            unreported_.emplace_back(request, bricks[i].range);
        }
        write(changes.pointers);
        return changes.fills;
    }

    std::vector<BrickRequest> settle(const Vec3& camera) {
        std::vector<BrickRequest> all;
        int frames = 0;
        do {
            for (const BrickRequest& request : frame(camera)) all.push_back(request);
        } while ((!clipmap.is_idle() || !unreported_.empty()) && ++frames < 5000);
        EXPECT_TRUE(clipmap.is_idle());
        return all;
    }

    [[nodiscard]] BrickPointer pointer(int level, const Vec3l& brick) const {
        return pointers_[index_of(level, brick)];
    }

    /// Fails unless the slot holds that very brick.
    [[nodiscard]] const Brick& brick(int level, const Vec3l& position) const {
        const auto& [request, brick] = atlas_.at(pointer(level, position).slot());
        EXPECT_TRUE(request.level == level && request.position == position);
        return brick;
    }

    template <class Visit>
    void for_each_brick(Visit&& visit) const {
        for (int level = 0; level < clipmap.options().level_count; ++level) {
            const Vec3l first = clipmap.levels()[level].first_brick;
            for (int i = 0; i < side_ * side_ * side_ && !::testing::Test::HasFailure(); ++i)
                visit(level, first + Vec3l{i % side_, i / side_ % side_, i / side_ / side_});
        }
    }

    BrickClipmap clipmap;

private:
    [[nodiscard]] std::size_t index_of(int level, const Vec3l& brick) const {
        std::size_t index = level;
        for (int axis = 0; axis < 3; ++axis) index = index * side_ + (brick[axis] & (side_ - 1));
        return index;
    }

    void write(std::span<const PointerWrite> writes) {
        std::vector<bool> is_written(pointers_.size());
        bool overlaps = false;
        for (const auto& [level, first, size, pointer] : writes) {
            for (int i = 0; i < size * size * size; ++i) {
                const std::size_t index = index_of(
                    level,
                    {first.x + i % size, first.y + i / size % size, first.z + i / size / size});
                overlaps = overlaps || is_written[index];
                is_written[index] = true;
                pointers_[index] = pointer;
            }
        }
        EXPECT_FALSE(overlaps);
    }

    int side_;
    std::vector<BrickPointer> pointers_;
    std::map<std::uint32_t, std::pair<BrickRequest, Brick>> atlas_;
    std::vector<std::pair<BrickRequest, Range>> unreported_;
};

Vec3 brick_point(const BrickLevel& level, const Vec3l& brick, const Vec3i& sample) {
    Vec3 point;
    for (int axis = 0; axis < 3; ++axis)
        point[axis] = static_cast<double>(brick[axis] * 8 + sample[axis]) * level.voxel_size;
    return point;
}

/// Every pointer within reach is known, and a random sample of each known one is the field's.
void expect_no_brick_holes(const BrickHost& host, const Vec3& camera) {
    Random random(1);
    std::vector<Vec3> positions;
    std::vector<std::pair<BrickContent, float>> claims;
    host.for_each_brick([&](int index, const Vec3l& brick) {
        const BrickLevel& level = host.clipmap.levels()[index];
        const BrickContent content = host.pointer(index, brick).content();
        const Vec3i at{random.below(9), random.below(9), random.below(9)};
        const Vec3 point = brick_point(level, brick, at);
        if (content == BrickContent::Unknown) {
            ASSERT_GE(length(point - camera), level.reach * (1 - 1e-9));
            return;
        }
        positions.push_back(point);
        claims.emplace_back(content,
                            content != BrickContent::Surface
                                ? 0
                                : host.brick(index, brick).distances[(at.z * 9 + at.y) * 9 + at.x]);
    });
    std::vector<double> values(positions.size());
    host.clipmap.field().sample(positions, values);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const auto [content, distance] = claims[i];
        ASSERT_TRUE(content == BrickContent::Surface
                        ? distance == static_cast<float>(values[i])
                        : (content == BrickContent::Air) == (values[i] > 0))
            << positions[i].x << ", " << positions[i].y << ", " << positions[i].z;
    }
}

void expect_same_bricks(const BrickHost& host, const BrickHost& fresh) {
    EXPECT_EQ(host.clipmap.statistics().bricks, fresh.clipmap.statistics().bricks);
    host.for_each_brick([&](int level, const Vec3l& at) {
        const BrickPointer pointer = host.pointer(level, at);
        ASSERT_EQ(pointer, host.clipmap.pointer_at(level, at));
        ASSERT_EQ(pointer.content(), fresh.pointer(level, at).content());
        if (pointer.content() == BrickContent::Surface) {
            ASSERT_EQ(host.brick(level, at).distances, fresh.brick(level, at).distances);
            ASSERT_EQ(host.brick(level, at).materials, fresh.brick(level, at).materials);
            return;
        }
        const std::int64_t mask = -pointer.extent();
        ASSERT_EQ(host.pointer(level, {at.x & mask, at.y & mask, at.z & mask}), pointer);
    });
}

Field rolling_field() { return Field(world_of("y - 5 * sin(x / 9) * cos(z / 7) - 0.3")); }

TEST(Bricks, APlaneTakesOneLayerOfEachLevelAndNoScan) {
    BrickHost host(Field(world_of("y - 0.3")), {.level_count = 3, .grid_size = 64});
    EXPECT_EQ(host.settle({0, 2, 0}).size(), 3 * 64 * 64);
    for (int index = 0; index < 3; ++index) {
        const BrickLevel& level = host.clipmap.levels()[index];
        EXPECT_EQ(level.bricks, 64 * 64);
        EXPECT_EQ(level.voxel_size, 0.125 * (1 << index));
        EXPECT_EQ(level.reach, 24 << index);
    }
    const BrickStatistics loaded = host.clipmap.statistics();
    EXPECT_FALSE(loaded.is_full);
    EXPECT_LT(loaded.boxes_bounded, 3 * 64 * 64 * 64 / 8);
    EXPECT_EQ(host.pointer(0, {3, 20, 3}).extent(), 16);
    EXPECT_EQ(host.clipmap.pointer_at(0, {32, 0, 0}), BrickPointer{});

    const BrickChanges& still = host.clipmap.update({0.4, 2.1, 0.9});
    EXPECT_TRUE(still.fills.empty() && still.pointers.empty());
    EXPECT_EQ(host.settle({10, 2, 0}).size(), 16 * 64);
    EXPECT_EQ(host.clipmap.statistics().bricks, loaded.bricks);
}

TEST(Bricks, HaveNoHolesInSteepFieldsOrFarFromTheOrigin) {
    for (const char* sdf : {"1e6 * (y - 5 * sin(x / 9))", "1e-9 * (y - 0.3 * x)",
                            "clamp(1000 * (abs(y - 0.2 * z) - 0.6), -1, 1)"}) {
        BrickHost host(Field(world_of(sdf)), kSmallClipmap);
        host.settle({});
        expect_no_brick_holes(host, {});
    }
    for (const Precision precision : {Precision::Single, Precision::Double}) {
        World world = world_of("y - 5 * sin(x / 9) * cos(z / 7)");
        world.precision = precision;
        BrickHost host(Field(world), kSmallClipmap);
        const Vec3 camera{-3e10, 4, 6'455'808.3};
        host.settle(camera);
        EXPECT_GT(host.clipmap.statistics().bricks, 2000);
        expect_no_brick_holes(host, camera);
    }
}

TEST(Bricks, ComeNearestFirstAndLeaveNoHoleUnderABudget) {
    BrickOptions options = kSmallClipmap;
    options.budget = 150;
    BrickHost host(rolling_field(), options);
    std::int64_t farthest = 0;
    for (int frame = 0; frame < 6; ++frame) {
        const double reach = host.clipmap.levels()[1].reach;
        for (const BrickRequest& request : host.frame({})) {
            std::int64_t distance = 0;
            for (int axis = 0; axis < 3; ++axis) {
                const std::int64_t first = request.position[axis] & -4;
                const auto gap = std::max<std::int64_t>({first - 1, -first - 4, 0});
                distance += gap * gap;
            }
            EXPECT_GE(distance, std::exchange(farthest, distance));
        }
        EXPECT_GE(host.clipmap.levels()[1].reach, reach);
        expect_no_brick_holes(host, {});
    }
    EXPECT_GT(host.clipmap.levels()[0].reach, 0);
    for (const Vec3& camera : {Vec3{70, 0, 0}, Vec3{-900, 3, 40}, Vec3{-905, 3, 44}}) {
        host.frame(camera);
        expect_no_brick_holes(host, camera);
    }
}

TEST(Bricks, AFullAtlasDropsTheFarthestAndKeepsEveryLevel) {
    const BrickOptions options{
        .level_count = 3, .voxel_size = 0.5, .grid_size = 32, .capacity = 700};
    Sculptor sculptor(rolling_field());
    BrickHost host(sculptor.field(), options);
    Vec3 camera;
    for (int step = 0; step < 6; ++step, camera.x += 9) {
        sculptor.add_sphere(camera + Vec3{20, 10, 0}, 14);
        host.clipmap.set_field(sculptor.field());
        host.settle(camera);
        expect_no_brick_holes(host, camera);
        EXPECT_TRUE(host.clipmap.statistics().is_full);
        EXPECT_EQ(host.clipmap.statistics().bricks, 700);
        for (const BrickLevel& level : host.clipmap.levels())
            EXPECT_GE(level.reach, 3 * 8 * level.voxel_size);
    }
    EXPECT_GT(host.clipmap.statistics().bricks_dropped, 0);
    host.settle({0, 1e4, 0});
    EXPECT_FALSE(host.clipmap.statistics().is_full);
    EXPECT_EQ(host.clipmap.statistics().bricks, 0);
}

TEST(Bricks, AnEditAsksOnlyForTheBricksAroundIt) {
    Sculptor sculptor(rolling_field());
    BrickHost host(sculptor.field(), kSmallClipmap);
    host.settle({});
    host.clipmap.set_field(sculptor.field());
    EXPECT_TRUE(host.clipmap.is_idle());

    sculptor.dig_sphere({20, 0, 20}, 3);
    host.clipmap.set_field(sculptor.field());
    const std::vector<BrickRequest> fills = host.settle({});
    EXPECT_FALSE(fills.empty());
    for (const BrickRequest& request : fills) {
        const Vec3 centre =
            brick_point(host.clipmap.levels()[request.level], request.position, {4, 4, 4});
        EXPECT_LT(length(centre - Vec3{20, 0, 20}), 6 + 32 * request.voxel_size);
    }
    sculptor.dig_sphere({0, 45, 0}, 3);
    host.clipmap.set_field(sculptor.field());
    EXPECT_TRUE(host.settle({}).empty());
}

TEST(Bricks, AnyHistoryEndsAsAFreshBuild) {
    for (const std::uint64_t seed : {1, 2}) {
        Random random(seed);
        World world = world_of("steep * (sqrt(x*x + y*y + z*z) - 18 - 2 * sin(x / 3))");
        world.parameters["steep"] = seed == 2 ? 9 : 1;
        Sculptor sculptor((Field(world)));
        BrickOptions options = kSmallClipmap;
        options.budget = 500;
        BrickHost host(sculptor.field(), options);
        Vec3 camera;
        host.settle(camera);
        for (int step = 0; step < 24; ++step) {
            if (random.below(3) == 0) camera = random.in(cube(random.below(4) == 0 ? 200 : 50));
            sculpt_at_random(sculptor, random, 1, cube(12, {0, 12, 0}), 6);
            if (random.below(5) == 0) sculptor.undo();
            if (step == 5) sculptor.set_world(Field(world).with_parameter("steep", 3));
            host.clipmap.set_field(sculptor.field());
            step % 8 == 7 ? host.settle(camera) : host.frame(camera);
        }
        host.settle({});
        BrickHost fresh(sculptor.field(), kSmallClipmap);
        fresh.settle({});
        expect_same_bricks(host, fresh);
        expect_no_brick_holes(host, {});
    }
}

TEST(Bricks, CoarseOnesLeaveOutOctaves) {
    const Field field(world_of(BuiltinGenerator{"ErodedTerrain", {}}));
    const std::array<BrickRequest, 2> requests{{{.voxel_size = 0.5}, {.voxel_size = 32}}};
    std::vector<Brick> bricks(2);
    fill_bricks(field, requests, bricks);
    EXPECT_EQ(bricks[0].distances[3], field.sample({1.5, 0, 0}));
    EXPECT_NE(bricks[1].distances[3], field.sample({96, 0, 0}));
    EXPECT_NEAR(bricks[1].distances[3], field.sample({96, 0, 0}), 8);
}

TEST(Bricks, ACoarseCellHasTheMaterialOfItsSurface) {
    UserGenerator generator;
    generator.sdf = [](std::span<const Vec3> at, std::span<double> values) {
        for (std::size_t i = 0; i < at.size(); ++i) values[i] = 3 * (at[i].y - 15);
    };
    generator.material = [](std::span<const Vec3> at, std::span<double> values) {
        for (std::size_t i = 0; i < at.size(); ++i) values[i] = at[i].y > 14 ? 2 : 1;
    };
    const BrickRequest request{.voxel_size = 16};
    Brick brick;
    fill_bricks(Field(world_of(generator)), {&request, 1}, {&brick, 1});
    EXPECT_EQ(brick.range, (Range{-45, 339}));
    EXPECT_EQ(brick.materials[0], 2);
}

TEST(Bricks, SurviveAGeneratorThatThrows) {
    int calls = 0;
    int most_calls = 900;
    UserGenerator generator;
    generator.sdf = [](std::span<const Vec3> at, std::span<double> values) {
        for (std::size_t i = 0; i < at.size(); ++i) values[i] = at[i].y - 0.3;
    };
    generator.bounds = [&](const Box& box) {
        if (++calls > most_calls) throw Error("no bounds");
        return Range{box.min.y - 0.31, box.max.y - 0.29};
    };
    BrickHost host(Field(world_of(generator)), kSmallClipmap);
    EXPECT_EQ(error_of([&] { host.settle({}); }), "no bounds");
    most_calls = 1 << 30;
    host.settle({});
    EXPECT_EQ(host.clipmap.statistics().bricks, 2 * 32 * 32);
    expect_no_brick_holes(host, {});
}

TEST(Bricks, RefuseBadArguments) {
    const Field field = rolling_field();
    const auto refusal = [&](const BrickOptions& options) {
        return error_of([&] { const BrickClipmap clipmap(field, options); });
    };
    EXPECT_TRUE(mentions(refusal({.level_count = 0}), {"level_count"}));
    EXPECT_TRUE(mentions(refusal({.voxel_size = std::nan("")}), {"voxel_size"}));
    EXPECT_TRUE(mentions(refusal({.grid_size = 100}), {"grid_size", "100"}));
    EXPECT_TRUE(mentions(refusal({.capacity = 0}), {"capacity"}));
    EXPECT_TRUE(mentions(refusal({.budget = 0}), {"budget"}));
    BrickClipmap clipmap(field);
    EXPECT_TRUE(mentions(error_of([&] { clipmap.update({1e300, 0, 0}); }), {"camera"}));
    EXPECT_TRUE(mentions(error_of([&] { clipmap.update({0, std::nan(""), 0}); }), {"camera"}));
    EXPECT_TRUE(mentions(error_of([&] { std::ignore = clipmap.pointer_at(10, {}); }), {"level"}));
    const BrickRequest request;
    EXPECT_TRUE(mentions(error_of([&] { clipmap.report(request, {1, 0}); }), {"range"}));
    Brick brick;
    EXPECT_TRUE(mentions(error_of([&] { fill_bricks(field, {&request, 1}, {}); }), {"requests"}));
    EXPECT_TRUE(mentions(error_of([&] { fill_bricks(field, {&request, 1}, {&brick, 1}); }),
                         {"voxel_size"}));
}

TEST(BrickThreads, FillTheSameBricksAsOne) {
    Sculptor sculptor(rolling_field());
    sculptor.add_sphere({}, 6, 3);
    BrickClipmap clipmap(sculptor.field(), {.grid_size = 32, .budget = 200});
    const std::vector<BrickRequest> fills = clipmap.update({}).fills;
    ASSERT_EQ(fills.size(), 200);
    std::vector<Brick> alone(fills.size()), together(fills.size());
    fill_bricks(sculptor.field(), fills, alone);
    fill_bricks(sculptor.field(), fills, together, make_thread_pool(3).get());
    for (std::size_t i = 0; i < fills.size(); ++i) {
        ASSERT_EQ(alone[i].distances, together[i].distances);
        ASSERT_EQ(alone[i].materials, together[i].materials);
    }
}

}  // namespace
}  // namespace karst::testing
