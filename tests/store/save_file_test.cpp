#include <future>

#ifndef _WIN32
#include <unistd.h>
#endif

#include "store/faulty_disk.h"
#include "store/records.h"

namespace karst::testing {
namespace {

using SaveFile = SaveFolder;
using SaveFileThreads = SaveFolder;

TEST_F(SaveFile, IsOneFileOnceClosed) {
    put(*writable(), some_records(1));
    EXPECT_EQ(folder.file_count(), 1);
    const std::string before = folder.read("game.save");
    EXPECT_EQ(records_of(*read_only()), some_records(1));
    writable()->begin_writing();
    EXPECT_EQ(folder.file_count(), 1);
    EXPECT_TRUE(folder.read("game.save") == before);
}

TEST_F(SaveFile, CompressesLargeValues) {
    const Records records{{{3, 1}, Bytes(8 << 20)}, {{3, 2}, some_bytes(1, 1 << 20, 2)}};
    put(*writable(), records);
    EXPECT_LT(file_size(file), 400'000U);
    EXPECT_TRUE(records_of(*read_only()) == records);
}

TEST_F(SaveFile, TakesAnyName) {
    file = folder / "a b%20c#d&é.save";
    put(*writable(), some_records(1));
    EXPECT_TRUE(exists(file));
    EXPECT_EQ(records_of(*read_only()), some_records(1));
}

TEST_F(SaveFile, AnEmptyFileIsANewSave) {
    folder.write("game.save", "");
    const auto early = read_only();
    EXPECT_EQ(file_size(file), 0U);
    put(*writable(), some_records(1));
    EXPECT_EQ(records_of(*early), Records{});
    EXPECT_EQ(early->read({1, 1}), std::nullopt);
    EXPECT_EQ(records_of(*read_only()), some_records(1));
}

TEST_F(SaveFile, NamesWhatIsMissingAndCreatesNothing) {
    EXPECT_TRUE(mentions(error_of([&] { (void)read_only(); }), {"game.save", "no such file"}));
    file = folder / "nowhere/game.save";
    EXPECT_TRUE(mentions(error_of([&] { (void)writable(); }), {"game.save", "no such folder"}));
    file = folder.path();
    EXPECT_TRUE(mentions(error_of([&] { (void)writable(); }), {"is a folder"}));
    EXPECT_EQ(folder.file_count(), 0);
}

TEST_F(SaveFile, AReaderKeepsItsStateWhileWritersComeAndGo) {
    put(*writable(), some_records(1));
    auto reader = read_only();
    EXPECT_FALSE(reader->is_writable());
    EXPECT_TRUE(mentions(error_of([&] { put(*reader, {}); }), {"game.save", "read-only"}));
    EXPECT_TRUE(mentions(error_of([&] { reader->begin_writing(); }), {"read-only"}));
    // Enough for SQLite to try to fold the log into the file.
    put(*writable(), {{{2, 0}, some_bytes(1, 5 << 20)}, {{7, 7}, {}}});
    put(*writable(), some_records(2));
    EXPECT_EQ(reader->read({7, 7}), std::nullopt);
    EXPECT_EQ(records_of(*reader), some_records(1));
    reader.reset();
    EXPECT_EQ(folder.file_count(), 1);
    EXPECT_EQ(read_only()->read({1, 0}), some_bytes(2, 60));
}

TEST_F(SaveFile, RefusesASecondWriterUntilTheFirstEnds) {
    const auto first = writable();
    first->begin_writing();
    put(*first, some_records(1));
    (void)read_only();  // Closing another connection must not release the lock.
    const auto second = writable();
    EXPECT_TRUE(mentions(error_of([&] { second->begin_writing(); }), {"game.save", "in use"}));
    EXPECT_TRUE(mentions(error_of([&] { put(*second, some_records(3)); }), {"in use"}));
    first->end_writing();
    second->begin_writing();
    put(*second, some_records(2));
    EXPECT_EQ(records_of(*second), some_records(2));
    EXPECT_EQ(records_of(*first), some_records(1)) << "old snapshots still need their records";
}

TEST_F(SaveFile, TheLogOfADeletedSaveDoesNotHauntANewOne) {
    ScratchFolder other;
    const auto old = open_save_file(other / "old.save");
    put(*old, some_records(1));
    copy_file(other / "old.save-wal", folder / "game.save-wal");
    EXPECT_EQ(records_of(*writable()), Records{});
    EXPECT_EQ(folder.file_count(), 1);
}

TEST_F(SaveFile, ACommitIsSyncedBeforeItReturns) {
    FaultyDisk disk;
    const auto storage = writable();
    for (std::uint64_t seed = 0; seed < 3; ++seed) {
        int most_unsynced = 0;
        disk.next_fault = [&] {
            most_unsynced = std::max(most_unsynced, disk.unsynced_files);
            return FaultyDisk::Fault::None;
        };
        put(*storage, some_records(seed));
        EXPECT_EQ(most_unsynced, 1);
        EXPECT_EQ(disk.unsynced_files, 0);
        disk.next_fault = [] { return FaultyDisk::Fault::None; };
    }
}

TEST_F(SaveFileThreads, AReadDoesNotWaitForACommit) {
    FaultyDisk disk;
    const auto storage = writable();
    storage->begin_writing();
    put(*storage, some_records(1));
    int reads = 0;
    disk.next_fault = [&] {
        const auto read = [&] { return storage->read({1, 0}); };
        EXPECT_EQ(std::async(std::launch::async, read).get(), some_bytes(1, 60));
        ++reads;
        return FaultyDisk::Fault::None;
    };
    put(*storage, some_records(2));
    disk.next_fault = [] { return FaultyDisk::Fault::None; };
    EXPECT_GT(reads, 10);
}

#ifndef _WIN32

TEST_F(SaveFile, ACommitToADeletedFileFails) {
    const auto storage = writable();
    storage->begin_writing();
    remove(file);
    EXPECT_TRUE(mentions(error_of([&] { put(*storage, some_records(1)); }), {"deleted"}));
}

class ProtectedSave : public SaveFolder {
protected:
    using Perms = std::filesystem::perms;

    void SetUp() override {
        for (auto above = folder.path().parent_path(); above != "/"; above = above.parent_path()) {
            if (getuid() == 0 && (status(above).permissions() & Perms::others_exec) == Perms::none)
                GTEST_SKIP() << "only root can reach " << above;
        }
    }

    /// In a child that gives up root, whom permissions do not bind.
    void expect_readable_only(Perms of_folder, Perms of_files) {
        for (const auto& entry : std::filesystem::directory_iterator(folder.path()))
            permissions(entry.path(), of_files);
        permissions(folder.path(), of_folder);
        const std::ptrdiff_t files = folder.file_count();
        const auto child = [&] {
            if (getuid() == 0 && setuid(65534) != 0) _exit(2);
            const bool is_refused = mentions(error_of([&] { (void)writable(); }), {"read-only"});
            const bool is_whole = records_of(*read_only()) == some_records(1);
            _exit(is_refused && is_whole ? 0 : 1);
        };
        EXPECT_EXIT(child(), ::testing::ExitedWithCode(0), "");
        EXPECT_EQ(folder.file_count(), files);
        permissions(folder.path(), Perms::owner_all);
    }
};

TEST_F(ProtectedSave, CanBeReadAndLeavesNoSideFiles) {
    put(*writable(), some_records(1));
    expect_readable_only(Perms{0777}, Perms{0444});
    expect_readable_only(Perms{0555}, Perms{0666});
    expect_readable_only(Perms{0555}, Perms{0444});
}

TEST_F(ProtectedSave, CanBeReadWithTheLogOfACrash) {
    {
        ScratchFolder other;
        const auto live = open_save_file(other / "game.save");
        put(*live, some_records(1));
        folder.copy_files_of(other);
    }
    expect_readable_only(Perms{0555}, Perms{0444});
    ASSERT_TRUE(remove(folder / "game.save-shm"));
    expect_readable_only(Perms{0555}, Perms{0444});
}

#else

// Windows protects files by an attribute, which binds every user and means nothing for a folder.
TEST_F(SaveFile, CanBeReadWhenMarkedReadOnly) {
    using std::filesystem::perms;
    const auto expect_readable_only = [](const ScratchFolder& place) {
        const auto mark = [&](perms allowed) {
            for (const auto& entry : std::filesystem::directory_iterator(place.path()))
                permissions(entry.path(), allowed);
        };
        const std::filesystem::path save = place / "game.save";
        const std::ptrdiff_t files = place.file_count();
        mark(perms::owner_read);
        EXPECT_TRUE(mentions(error_of([&] { (void)open_save_file(save); }), {"read-only"}));
        EXPECT_EQ(records_of(*open_save_file(save, SaveAccess::ReadOnly)), some_records(1));
        EXPECT_EQ(place.file_count(), files);
        mark(perms::owner_all);
    };
    const ScratchFolder crashed;
    {
        const auto live = writable();
        put(*live, some_records(1));
        crashed.copy_files_of(folder);
    }
    expect_readable_only(folder);
    expect_readable_only(crashed);
    ASSERT_TRUE(remove(crashed / "game.save-shm"));
    expect_readable_only(crashed);
}

#endif

}  // namespace
}  // namespace karst::testing
