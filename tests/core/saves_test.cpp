#include <algorithm>
#include <atomic>
#include <thread>

#include "karst/changes.h"
#include "sculpt/records.h"
#include "support/latch.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

/// Storage in memory whose commits the test can fail or hold up.
class UnreliableStorage final : public Storage {
public:
    [[nodiscard]] std::string name() const override { return "slot 1"; }
    [[nodiscard]] bool is_writable() const override { return allows_writing; }
    std::optional<Bytes> read(const RecordKey& key) override {
        if (fails_reads) throw Error("slot 1: the disk is gone");
        return records->read(key);
    }
    void read_all(std::uint8_t table, const Visitor& visit) override {
        records->read_all(table, visit);
    }
    std::vector<std::uint64_t> ids(std::uint8_t table) override { return records->ids(table); }
    void commit(std::span<const RecordChange> changes) override {
        if (before_commit) before_commit();
        records->commit(changes);
        if (after_commit) after_commit();
    }
    void begin_writing() override { records->begin_writing(); }
    void end_writing() noexcept override { records->end_writing(); }

    [[nodiscard]] std::vector<std::uint64_t> ids_in(Table table) const {
        return records->ids(static_cast<std::uint8_t>(table));
    }

    /// What a crash just now would leave.
    [[nodiscard]] std::shared_ptr<UnreliableStorage> copy() const {
        std::vector<RecordChange> all;
        for (std::uint8_t table = 0; table < 8; ++table) {
            records->read_all(table, [&](std::uint64_t id, std::span<const std::byte> value) {
                all.push_back({{table, id}, Bytes(value.begin(), value.end())});
            });
        }
        auto result = std::make_shared<UnreliableStorage>();
        result->records->commit(all);
        return result;
    }

    std::shared_ptr<Storage> records = make_memory_storage();
    std::function<void()> before_commit, after_commit;
    bool allows_writing = true;
    std::atomic<bool> fails_reads = false;
};

class SavesWithThreads : public ::testing::Test {
protected:
    static std::uint64_t hash(const Sculptor& sculptor) {
        return region_hash(sculptor.field(), cube(14));
    }
    [[nodiscard]] std::string opening_error(const Field& field,
                                            const SaveOptions& options = {}) const {
        return error_of([&] { const Sculptor opened(field, storage, options); });
    }
    void fill_save() {
        Sculptor sculptor(world, storage);
        Random random(7);
        sculpt_at_random(sculptor, random, 30, cube(8), 8);
        sculptor.add({shapes::Mesh{ball_volume()}});
        sculptor.undo(3);
    }

    const Field world{world_of("y - 9 * hills", {{"hills", "FastNoise2D"}})};
    const std::shared_ptr<UnreliableStorage> storage = std::make_shared<UnreliableStorage>();
};

TEST_F(SavesWithThreads, AFailedCommitIsReportedAndLosesNothing) {
    std::atomic<bool> is_full = true;
    std::atomic<int> reports = 0;
    storage->before_commit = [&] {
        if (is_full) throw Error("slot 1: the disk is full");
    };
    const auto count = [&](const SaveStatus& status) { reports += status.error.empty() ? 0 : 1; };
    Sculptor sculptor(world, storage, {.voxel_budget = 0, .on_commit = count});
    sculptor.brush(brushes::Grow{{}, 6, 3});
    EXPECT_TRUE(mentions(error_of([&] { sculptor.flush(); }), {"disk is full"}));
    EXPECT_GE(reports, 1);
    EXPECT_EQ(sculptor.save_status().saved_revision, 0U);
    sculptor.dig_sphere({}, 3);
    is_full = false;
    sculptor.flush();
    EXPECT_EQ(sculptor.save_status().saved_revision, 2U);
    EXPECT_EQ(sculptor.save_status().error, "");
    EXPECT_EQ(hash(Sculptor(world, storage->copy())), hash(sculptor));
}

TEST_F(SavesWithThreads, EveryCommitLeavesAWholeStateWhicheverOnesFail) {
    Random faults(1), random(2);
    const auto sometimes_fail = [&] {
        if (faults.below(4) == 0) throw std::runtime_error("a write failed");
    };
    storage->before_commit = storage->after_commit = sometimes_fail;
    std::vector<std::pair<std::uint64_t, std::shared_ptr<Storage>>> crashes;
    const auto keep = [&](const SaveStatus& status) {
        crashes.emplace_back(status.saved_revision, storage->copy());
    };
    std::vector<std::uint64_t> hashes;
    {
        Sculptor sculptor(world, storage, {.voxel_budget = 50'000, .on_commit = keep});
        for (int step = 0; step < 80; ++step) {
            hashes.push_back(hash(sculptor));
            const int choice = random.below(6);
            if (choice == 0) sculptor.undo(2);
            if (choice == 1) sculptor.brush(random_brush(random, cube(6), 8), History::Bypass);
            if (choice == 2) sculptor.redo();
            if (choice > 2) sculpt_at_random(sculptor, random, 1, cube(6), 8);
            if (step % 4 == 0) error_of([&] { sculptor.flush(); });
        }
        hashes.push_back(hash(sculptor));
    }
    EXPECT_GE(crashes.size(), 20U);
    for (const auto& [acknowledged, crashed] : crashes) {
        const std::span later = std::span(hashes).subspan(acknowledged);
        Sculptor reopened(world, crashed);
        ASSERT_NE(std::ranges::find(later, hash(reopened)), later.end());
        EXPECT_EQ(error_of([&] {
                      reopened.undo(100);
                      hash(reopened);
                  }),
                  "no error");
    }
}

TEST_F(SavesWithThreads, EditsDuringASlowWriteSurvive) {
    Latch started(1), may_finish(1);
    bool is_first = true;
    storage->before_commit = [&] {
        if (!std::exchange(is_first, false)) return;
        started.count_down();
        may_finish.wait();
    };
    {
        Sculptor sculptor(world, storage, {.voxel_budget = 0});
        sculptor.set_voxel({1, 1, 1}, {.sdf = -11});
        started.wait();
        sculptor.set_voxel({5000, 1, 1}, {.sdf = -22});
        sculptor.set_voxel({2, 1, 1}, {.sdf = -33});
        EXPECT_EQ(sculptor.save_status().saved_revision, 0U);
        may_finish.count_down();
    }
    const Field reopened = Sculptor(world, storage).field();
    EXPECT_EQ(reopened.sample({1, 1, 1}), -11);
    EXPECT_EQ(reopened.sample({2, 1, 1}), -33);
    EXPECT_EQ(reopened.sample({5000, 1, 1}), -22);
}

TEST_F(SavesWithThreads, VoxelsPageWithinTheBudgetOrLoadWhole) {
    constexpr std::size_t kBudget = 100'000;
    Sculptor sculptor(world, storage, {.voxel_budget = kBudget});
    for (int i = 0; i < 10; ++i) sculptor.brush(brushes::Grow{{i * 16.0, 0, 0}, 7, 4});
    const Box all{{-16, -16, -16}, {160, 16, 16}};
    const std::vector<Mesh> meshes = mesh_region(sculptor.field(), all);
    sculptor.flush();
    EXPECT_LE(sculptor.statistics().voxel_bytes, kBudget);
    const auto threads = make_thread_pool(3);
    EXPECT_EQ(mesh_region(sculptor.field(), all, {}, {threads.get()}), meshes);
    EXPECT_GT(sculptor.statistics().chunks_paged_in, 50U);
    EXPECT_LE(sculptor.statistics().voxel_bytes, kBudget);

    const Sculptor distant(world, storage->copy());
    EXPECT_EQ(mesh_region(distant.field(), all, {.lod = 3}),
              mesh_region(sculptor.field(), all, {.lod = 3}));
    EXPECT_EQ(distant.statistics().chunks_paged_in, 0U);

    const auto unplugged = storage->copy();
    const Sculptor whole(world, unplugged, {.voxel_budget = std::nullopt});
    unplugged->fails_reads = true;
    EXPECT_EQ(mesh_region(whole.field(), all), meshes);
    storage->fails_reads = true;
    EXPECT_TRUE(
        mentions(error_of([&] { sculptor.brush(brushes::Grow{{}, 40, 1}); }), {"disk is gone"}));
    storage->fails_reads = false;
    EXPECT_EQ(mesh_region(sculptor.field(), all), meshes);
}

TEST_F(SavesWithThreads, OldVoxelsStayForOldSnapshotsAndThenGo) {
    Sculptor sculptor(world, storage, {.voxel_budget = 0, .saves_in_background = false});
    sculptor.set_history_limit(0);
    const auto set = [&](float sdf) {
        sculptor.set_voxel({1, 1, 1}, {.sdf = sdf});
        sculptor.flush();
    };
    set(1);
    {
        const auto old = std::make_unique<const Field>(sculptor.field());
        for (const float sdf : {2.0F, 3.0F, 4.0F}) set(sdf);
        EXPECT_EQ(old->sample({1, 1, 1}), 1);
        EXPECT_EQ(storage->ids_in(Table::Voxels).size(), 2U);
    }
    set(5);
    EXPECT_EQ(storage->ids_in(Table::Voxels).size(), 1U);
}

TEST_F(SavesWithThreads, AStrokeKeepsOneVersionOfEachChunk) {
    Sculptor sculptor(world, storage);
    const std::uint64_t before = hash(sculptor);
    sculptor.begin_stroke();
    for (int i = 0; i < 50; ++i) sculptor.brush(brushes::Grow{{4, 4, 4}, 3, 0.1});
    sculptor.end_stroke();
    sculptor.flush();
    EXPECT_EQ(storage->ids_in(Table::Actions).size(), 1U);
    EXPECT_EQ(sculptor.undo(5), 1U);
    EXPECT_EQ(hash(sculptor), before);
}

TEST_F(SavesWithThreads, AnotherGeneratorIsRefusedButARewordedOneIsNot) {
    fill_save();
    EXPECT_TRUE(
        mentions(opening_error(world.with_seed(3)), {"slot 1", "different generator", "seed"}));
    const std::vector<Node> renamed = {{"n", "FastNoise2D"}};
    EXPECT_TRUE(
        mentions(opening_error(Field(world_of("y - 9.1 * n", renamed))), {"different generator"}));
    World same = world_of("y - n * 9", renamed);
    same.modifiers = {{}};
    EXPECT_EQ(opening_error(Field(same)), "no error");
    same.precision = Precision::Double;
    EXPECT_EQ(opening_error(Field(same)), "no error");
    same.voxel_size = 2;
    EXPECT_TRUE(
        mentions(opening_error(Field(same), {.accepts_other_generator = true}), {"voxel size"}));

    EXPECT_EQ(opening_error(world.with_seed(3), {.accepts_other_generator = true}), "no error");
    EXPECT_EQ(opening_error(world), "no error");
    Sculptor(world, storage).set_world(world.with_seed(3));
    EXPECT_EQ(opening_error(world.with_seed(3)), "no error");
}

TEST_F(SavesWithThreads, ALostOrCutRecordIsReported) {
    fill_save();
    for (const Table table : {Table::Head, Table::Shapes, Table::Chunks, Table::Voxels,
                              Table::Actions, Table::Volumes}) {
        const RecordKey key = key_in(table, storage->ids_in(table).at(0));
        Bytes cut = storage->read(key).value_or(Bytes{});
        cut.pop_back();
        for (const std::optional<Bytes>& value : {std::optional<Bytes>{}, std::optional{cut}}) {
            const auto damaged = storage->copy();
            damaged->records->commit({{{key, value}}});
            damaged->before_commit = [] { FAIL() << "a damaged save was written to"; };
            EXPECT_TRUE(mentions(error_of([&] {
                                     const Sculptor opened(world, damaged,
                                                           {.voxel_budget = std::nullopt});
                                 }),
                                 {"slot 1", "damaged"}));
        }
    }
}

TEST_F(SavesWithThreads, RecordsThatContradictEachOtherAreReported) {
    {
        Sculptor sculptor(world, storage);
        sculptor.set_voxel({1, 0, 0}, {.sdf = 1});
        sculptor.set_voxel({2, 0, 0}, {.sdf = 2});
    }
    // Each puts a small number into one byte of a record.
    const auto damage = [&](Table table, std::uint64_t id, std::size_t at, int byte) {
        const auto damaged = storage->copy();
        Bytes value = damaged->read(key_in(table, id)).value_or(Bytes{});
        value.at(at) = static_cast<std::byte>(byte);
        damaged->records->commit({{{key_in(table, id), value}}});
        return error_of([&] { (void)Sculptor(world, damaged).field().sample({1, 0, 0}); });
    };
    EXPECT_TRUE(mentions(damage(Table::Chunks, 2, 0, 1), {"damaged", "another's id"}));
    EXPECT_TRUE(mentions(damage(Table::Chunks, 2, 8, 1), {"damaged", "two chunks have one id"}));
    EXPECT_TRUE(mentions(damage(Table::Chunks, 2, 11, 0x7f), {"damaged", "too far"}));
    EXPECT_TRUE(mentions(damage(Table::Chunks, 2, 32, 9), {"damaged", "newer than its header"}));
    EXPECT_TRUE(mentions(damage(Table::Voxels, 2, 3 * 512 + 1, 0x44), {"damaged", "voxels"}));
    EXPECT_EQ(damage(Table::Chunks, 2, 0, 2), "no error");
}

TEST_F(SavesWithThreads, CountersAtTheirEndsLoseNothing) {
    Sculptor(world, storage).clear_history();
    const SaveHeader header{.next_chunk = UINT64_MAX - 1, .first_action = UINT64_MAX};
    storage->records->commit({{{kHeaderKey, encode(header)}}});
    {
        Sculptor sculptor(world, storage);
        EXPECT_TRUE(mentions(error_of([&] { sculptor.brush(brushes::Grow{{}, 3, 1}); }), {"ids"}));
        EXPECT_EQ(sculptor.statistics().chunks, 0U);
        EXPECT_EQ(sculptor.add_sphere({}, 1), ShapeId{1});
        sculptor.add_sphere({}, 2);
    }
    Sculptor reopened(world, storage);
    reopened.undo();
    EXPECT_EQ(reopened.shapes(), std::vector{ShapeId{1}});
}

TEST_F(SavesWithThreads, ANewerFormatASecondWriterAndReadOnlyEditsAreRefused) {
    fill_save();
    {
        const Sculptor first(world, storage);
        EXPECT_NE(opening_error(world), "no error");
    }
    storage->allows_writing = false;
    EXPECT_TRUE(mentions(error_of([&] { Sculptor(world, storage).undo(); }), {"read-only"}));
    storage->records->commit({{{kHeaderKey, Bytes{std::byte{3}, {}, {}, {}}}}});
    EXPECT_TRUE(mentions(opening_error(world), {"slot 1", "format 3", "newer"}));
}

TEST_F(SavesWithThreads, GeneratedBlocksAreKeptOnRequest) {
    std::atomic<int> calls = 0;
    const Field costly(voxel_world([&](int, int y, int) {
        ++calls;
        return y - 3.5;
    }));
    const auto get = [&](bool keeps) {
        Sculptor sculptor(costly, storage, {.keeps_generated_blocks = keeps});
        (void)sculptor.block_cache().get(sculptor.field(), {{64, 0, 0}});
        calls = 0;
        return *sculptor.block_cache().get(sculptor.field(), {});
    };
    const VoxelBlock block = get(false);
    EXPECT_TRUE(storage->ids_in(Table::Generated).empty());
    EXPECT_EQ(get(true), block);
    EXPECT_GT(calls, 0);
    EXPECT_EQ(get(true), block);
    EXPECT_EQ(calls, 0);
    Sculptor(world, storage, {.accepts_other_generator = true, .keeps_generated_blocks = true})
        .flush();
    EXPECT_TRUE(storage->ids_in(Table::Generated).empty());
}

}  // namespace
}  // namespace karst::testing
