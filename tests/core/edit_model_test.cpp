// Random edits, undos, saves and reopenings, against a plain list.

#include <cmath>
#include <map>

#include "karst/changes.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

using VoxelKey = std::array<int, 3>;

struct Change {
    std::size_t entry;
    std::optional<Shape> other;
    bool is_modify = false;
};

/// Every edit ever made, each switched on or off, run from the start for each value.
class PlainList {
public:
    [[nodiscard]] double at(const VoxelKey& voxel) const {
        const Vec3 p = position(voxel);
        double value = p.y - p.x / 4;
        for (const Entry& entry : entries_) {
            if (entry.shape) value = combined(*entry.shape, value, p);
            const auto stored = entry.voxels.find(voxel);
            if (entry.is_on && stored != entry.voxels.end()) value = stored->second;
        }
        return value;
    }

    [[nodiscard]] std::vector<ShapeId> shapes() const {
        std::vector<ShapeId> ids;
        for (std::size_t i = 0; i < entries_.size(); ++i) {
            if (entries_[i].shape) ids.push_back(ShapeId{i + 1});
        }
        return ids;
    }

    void apply(const Edit& edit) {
        records_ = edit.history == History::Record;
        std::visit([this](const auto& action) { take(action); }, edit.action);
    }

    void take(edits::EndStroke) { is_in_stroke_ = has_started_ = false; }

    std::vector<std::vector<Change>> done, undone;

private:
    struct Entry {
        std::optional<Shape> shape;
        std::map<VoxelKey, double> voxels;
        bool is_on = true;
    };

    static Vec3 position(const VoxelKey& v) { return {1.0 * v[0], 1.0 * v[1], 1.0 * v[2]}; }

    void take(const Shape& shape);
    void take(const Brush& brush);
    void take(const edits::Modify& edit);
    void take(const edits::Remove& edit);
    void take(edits::Undo edit) { move_steps(edit.steps, done, undone); }
    void take(edits::Redo edit) { move_steps(edit.steps, undone, done); }
    void take(edits::BeginStroke) {
        is_in_stroke_ = true;
        has_started_ = false;
    }
    void take(edits::ClearHistory);
    void take(edits::SetHistoryLimit edit);
    void record(Change change);
    void move_steps(std::size_t count, std::vector<std::vector<Change>>& from,
                    std::vector<std::vector<Change>>& to);

    std::vector<Entry> entries_;
    std::size_t limit_ = 100;
    bool records_ = true;
    bool is_in_stroke_ = false;
    bool has_started_ = false;
};

void PlainList::take(const Shape& shape) {
    entries_.push_back({shape});
    record({entries_.size() - 1});
}

void PlainList::take(const Brush& brush) {
    Entry entry;
    for (const brushes::VoxelWrite& write : std::get<brushes::SetVoxels>(brush).voxels) {
        const auto [x, y, z] = write.voxel;
        entry.voxels[{static_cast<int>(x), static_cast<int>(y), static_cast<int>(z)}] =
            write.sdf.value_or(0);
    }
    entries_.push_back(entry);
    record({entries_.size() - 1});
}

void PlainList::take(const edits::Modify& edit) {
    const std::size_t entry = static_cast<std::size_t>(edit.id) - 1;
    record({entry, std::exchange(entries_[entry].shape, edit.shape), true});
}

void PlainList::take(const edits::Remove& edit) {
    const std::size_t entry = static_cast<std::size_t>(edit.id) - 1;
    record({entry, std::exchange(entries_[entry].shape, std::nullopt)});
}

void PlainList::take(edits::ClearHistory) {
    done.clear();
    undone.clear();
    has_started_ = false;
}

void PlainList::take(edits::SetHistoryLimit edit) {
    limit_ = edit.steps;
    while (done.size() > limit_) done.erase(done.begin());
    while (done.size() + undone.size() > limit_) undone.erase(undone.begin());
    has_started_ &= !done.empty();
}

void PlainList::record(Change change) {
    if (!records_) return;
    undone.clear();
    if (!has_started_) done.emplace_back();
    done.back().push_back(std::move(change));
    has_started_ = is_in_stroke_;
    take(edits::SetHistoryLimit{limit_});
}

void PlainList::move_steps(std::size_t count, std::vector<std::vector<Change>>& from,
                           std::vector<std::vector<Change>>& to) {
    take(edits::EndStroke{});
    for (; count > 0 && !from.empty(); --count, from.pop_back()) {
        std::vector<Change>& step = to.emplace_back(from.back().rbegin(), from.back().rend());
        for (Change& change : step) {
            Entry& entry = entries_[change.entry];
            entry.is_on = !entry.is_on;
            if (!change.is_modify || entry.shape) std::swap(entry.shape, change.other);
        }
    }
}

/// Gives each voxel in a ball a value of its own.
brushes::SetVoxels random_dab(Random& random, const Vec3& centre) {
    const double radius = random.between(0.3, 5);
    brushes::SetVoxels dab;
    for (int i = 0; i < 25 * 25 * 25; ++i) {
        const Vec3i at{i % 25 - 12, i / 25 % 25 - 12, i / 625 - 12};
        if (length(Vec3{1.0 * at.x, 1.0 * at.y, 1.0 * at.z} - centre) < radius)
            dab.voxels.push_back({{at.x, at.y, at.z}, static_cast<float>(random.between(-3, 3))});
    }
    return dab;
}

Edit random_edit(Random& random, const std::vector<ShapeId>& ids) {
    const History history = random.below(5) == 0 ? History::Bypass : History::Record;
    const Shape shape = random_shape(random, cube(7), 8);
    const auto count = static_cast<std::uint64_t>(random.below(4));
    const int choice = random.below(ids.empty() ? 25 : 30);
    if (choice < 6) return {shape, history};
    if (choice < 14) return {random_dab(random, shape.position), history};
    if (choice < 18) return {edits::Undo{count}};
    if (choice < 21) return {edits::Redo{count}};
    if (choice < 23) return {edits::BeginStroke{}};
    if (choice < 24) return {edits::EndStroke{}};
    if (choice < 25) {
        if (count == 0) return {edits::ClearHistory{}};
        return {edits::SetHistoryLimit{static_cast<std::uint64_t>(random.below(20))}};
    }
    const ShapeId id = ids[random.below(static_cast<int>(ids.size()))];
    return choice < 28 ? Edit{edits::Modify{id, shape}, history} : Edit{edits::Remove{id}, history};
}

void run_model(int seed) {
    const Field world(world_of("y - x / 4"));
    const std::shared_ptr<Storage> storage = make_memory_storage();
    SaveOptions options{.saves_in_background = seed % 2 == 0};
    options.voxel_budget = seed % 3 == 0 ? std::nullopt : std::optional<std::size_t>(30'000);
    auto sculptor = std::make_unique<Sculptor>(world, storage, options);
    Sculptor other_player(world);
    PlainList list;
    Random random(seed);
    for (int step = 0; step < 150; ++step) {
        SCOPED_TRACE(::testing::Message() << "seed " << seed << ", step " << step);
        const Edit edit = random_edit(random, list.shapes());
        list.apply(edit);
        sculptor->apply(edit);
        other_player.apply(edit_from_bytes(to_bytes(edit)));
        if (random.below(4) == 0) sculptor->flush();
        if (random.below(12) == 0) {
            sculptor.reset();
            sculptor = std::make_unique<Sculptor>(world, storage, options);
            list.take(edits::EndStroke{});
            other_player.end_stroke();
        }
        ASSERT_EQ(sculptor->shapes(), list.shapes());
        ASSERT_EQ(sculptor->undo_steps(), list.done.size());
        ASSERT_EQ(sculptor->redo_steps(), list.undone.size());
        for (int i = 0; i < 40; ++i) {
            const VoxelKey at{random.below(19) - 9, random.below(19) - 9, random.below(19) - 9};
            ASSERT_NEAR(sculptor->field().sample({1.0 * at[0], 1.0 * at[1], 1.0 * at[2]}),
                        list.at(at), 1e-3);
        }
    }
    EXPECT_EQ(region_hash(sculptor->field(), cube(16)),
              region_hash(other_player.field(), cube(16)));
    other_player.brush(brushes::SetVoxels{{{{3, 3, 3}, 0.123F}}});
    EXPECT_NE(region_hash(sculptor->field(), cube(16)),
              region_hash(other_player.field(), cube(16)));
}

TEST(EditModelWithThreads, AgreesWithAPlainList) {
    for (int seed = 0; seed < 12 && !HasFailure(); ++seed) run_model(seed);
}

}  // namespace
}  // namespace karst::testing
