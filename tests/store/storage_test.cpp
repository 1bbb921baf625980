// What every `Storage` promises.

#include <algorithm>
#include <thread>

#include "store/faulty_disk.h"
#include "store/records.h"

namespace karst::testing {
namespace {

class AnyStorage : public SaveFolder, public ::testing::WithParamInterface<std::string> {
protected:
    FaultyDisk quick_disk;
    std::shared_ptr<Storage> storage = GetParam() == "File" ? writable() : make_memory_storage();
};

using AnyStorageThreads = AnyStorage;

TEST_P(AnyStorage, FollowsAPlainMap) {
    Random random(1);
    const auto any_key = [&] {
        const std::uint64_t high = std::uint64_t{1} * random.below(4) << 62;
        return RecordKey{static_cast<std::uint8_t>(random.below(3) * 255 / 2),
                         high + random.below(9) - 4};
    };
    Records model;
    for (int round = 0; round < 60; ++round) {
        std::map<RecordKey, std::optional<Bytes>> chosen;
        for (int left = random.below(20); left > 0; --left) {
            std::optional<Bytes>& value = chosen[any_key()];
            const std::size_t size = std::array{0, 1, 255, 256, 5000}[random.below(5)];
            if (random.below(3) != 0) value = some_bytes(round, size, 1 << random.below(9));
        }
        std::vector<RecordChange> changes;
        for (const auto& [key, value] : chosen) {
            changes.push_back({key, value});
            model.erase(key);
            if (value) model[key] = *value;
        }
        storage->commit(changes);
        if (round % 7 == 0 && GetParam() == "File") {
            storage.reset();
            storage = writable();
        }

        ASSERT_EQ(records_of(*storage), model);
        const RecordKey key = any_key();
        ASSERT_EQ(storage->read(key),
                  model.contains(key) ? std::optional(model[key]) : std::nullopt);
        std::vector<std::uint64_t> expected;
        for (const auto& [known, value] : model) {
            if (known.table == key.table) expected.push_back(known.id);
        }
        std::vector<std::uint64_t> ids = storage->ids(key.table);
        std::ranges::sort(ids);
        ASSERT_EQ(ids, expected);
    }
}

TEST_P(AnyStorage, HasOneWriterAtATime) {
    EXPECT_TRUE(storage->is_writable());
    storage->begin_writing();
    EXPECT_TRUE(mentions(error_of([&] { storage->begin_writing(); }),
                         {storage->name().c_str(), "another writer"}));
    put(*storage, some_records(1));
    storage->end_writing();
    EXPECT_EQ(records_of(*storage), some_records(1));
    storage->begin_writing();
    put(*storage, some_records(2));
    EXPECT_EQ(records_of(*storage), some_records(2));
}

TEST_P(AnyStorageThreads, ReadWhileAnotherCommits) {
    const auto version = [](int number) { return Bytes(3000, static_cast<std::byte>(number)); };
    storage->begin_writing();
    put(*storage, {{{1, 1}, version(0)}});
    const auto follow = [&] {
        for (int seen = 0; seen < 50;) {
            const Bytes value = storage->read({1, 1}).value_or(Bytes(1));
            ASSERT_GE(static_cast<int>(value[0]), seen);
            seen = static_cast<int>(value[0]);
            ASSERT_EQ(value, version(seen));
            std::this_thread::yield();
        }
    };
    const std::jthread first(follow);
    const std::jthread second(follow);
    for (int number = 1; number <= 50; ++number) put(*storage, {{{1, 1}, version(number)}});
}

const auto kKinds = ::testing::Values("Memory", "File");
const auto kKindName = [](const auto& kind) { return kind.param; };
INSTANTIATE_TEST_SUITE_P(Each, AnyStorage, kKinds, kKindName);
INSTANTIATE_TEST_SUITE_P(Each, AnyStorageThreads, kKinds, kKindName);

}  // namespace
}  // namespace karst::testing
