// Whatever goes wrong with whichever write, what was acknowledged is there afterwards.

#include <algorithm>
#include <atomic>
#include <csignal>
#include <set>
#include <utility>

#ifndef _WIN32
#include <sys/resource.h>
#endif

#include "karst/changes.h"
#include "karst/sculptor.h"
#include "store/faulty_disk.h"
#include "store/records.h"

namespace karst::testing {
namespace {

using Fault = FaultyDisk::Fault;
using Summary = std::array<std::uint64_t, 4>;

Summary summary_of(const Sculptor& sculptor) {
    return {region_hash(sculptor.field(), cube(3)), sculptor.shapes().size(), sculptor.undo_steps(),
            sculptor.redo_steps()};
}

class FailingDisk : public SaveFolder {
protected:
    FailingDisk() {
        Sculptor sculptor(field);
        summaries.push_back(summary_of(sculptor));
        for (const Edit& edit : edits) {
            sculptor.apply(edit);
            summaries.push_back(summary_of(sculptor));
        }
    }

    /// What would be found if the process were killed now: the acknowledged edits, or one more.
    void expect_recovery() {
        auto faults = std::exchange(disk.next_fault, [] { return Fault::None; });
        {
            const ScratchFolder crashed;
            crashed.copy_files_of(folder);
            const Summary found =
                summary_of(Sculptor(field, open_save_file(crashed / "game.save")));
            const std::size_t most = std::min(acknowledged + 1, edits.size());
            EXPECT_TRUE(found == summaries[acknowledged] || found == summaries[most])
                << acknowledged;
        }
        disk.next_fault = std::move(faults);
    }

    /// If `step` fails, that must be reported and lose nothing, and a retry on a mended disk work.
    void attempt(const std::function<void()>& step) {
        const std::string error = error_of(step);
        if (error == "no error") return;
        ++failures;
        EXPECT_TRUE(mentions(error, {"cannot ", "game.save"}));
        expect_recovery();
        disk.next_fault = [] { return Fault::None; };
        step();
    }

    /// Creates the save, commits each edit, and closes it.
    void play() {
        for (const char* suffix : {"", "-wal", "-shm", "-journal"})
            remove(std::filesystem::path(file) += suffix);
        acknowledged = 0;
        std::optional<Sculptor> sculptor;
        attempt([&] {
            sculptor.emplace(field, writable(), SaveOptions{.saves_in_background = false});
        });
        for (const Edit& edit : edits) {
            if (!sculptor) return;
            sculptor->apply(edit);
            attempt([&] { sculptor->flush(); });
            ++acknowledged;
        }
    }

    void fail_each_step(Fault fault, bool lasts) {
        int steps = 0;
        for (int failing = 0; failing <= steps && !HasFailure(); ++failing) {
            SCOPED_TRACE(failing);
            steps = 0;
            disk.next_fault = [&] {
                const int step = steps++;
                return step == failing || (lasts && step > failing) ? fault : Fault::None;
            };
            play();
            disk.next_fault = [] { return Fault::None; };
            EXPECT_EQ(summary_of(Sculptor(field, read_only())), summaries.back());
        }
        EXPECT_GT(failures, 30);
    }

    const Field field{world_of("y")};
    const std::vector<Edit> edits{
        {Shape{shapes::Sphere{2}, {1, 0, 0}}}, {brushes::Grow{{2, 1, 2}, 1.5, 1}}, {edits::Undo{}}};
    std::vector<Summary> summaries;  ///< After each number of edits.
    FaultyDisk disk;
    std::size_t acknowledged = 0;
    int failures = 0;
};

TEST_F(FailingDisk, OneWriteOrSyncFails) { fail_each_step(Fault::Error, false); }
TEST_F(FailingDisk, AllFailFromSomePointOn) { fail_each_step(Fault::Error, true); }
TEST_F(FailingDisk, ItFillsUp) { fail_each_step(Fault::Full, true); }
TEST_F(FailingDisk, ItFillsUpWithinAWrite) { fail_each_step(Fault::Short, true); }
TEST_F(FailingDisk, AWriteFailsAndYetTakesEffect) { fail_each_step(Fault::LateError, false); }

TEST_F(FailingDisk, TheProcessDiesBeforeAnyWriteOfCreatingSavingOrClosing) {
    int steps = 0;
    disk.next_fault = [&] {
        ++steps;
        expect_recovery();
        return Fault::None;
    };
    play();
    EXPECT_GT(steps, 30);
}

TEST_F(FailingDisk, TheProcessDiesBeforeAnyWriteOfAMigrationFromFormatOne) {
    copy_file(KARST_SOURCE_DIR "/tests/store/fixtures/format1.save", file);
    const auto state_of = [&](const std::filesystem::path& save) {
        Sculptor sculptor(field, open_save_file(save), {.saves_in_background = false});
        const auto hash = [&] { return region_hash(sculptor.field(), {{-2, -3, 0}, {24, 3, 8}}); };
        const std::uint64_t opened = hash(), steps = sculptor.undo(9);
        return Summary{opened, hash(), steps + sculptor.undo_steps(), sculptor.shapes().size()};
    };
    std::set<Summary> found;
    int steps = 0;
    const auto note_what_a_crash_leaves = [&] {
        auto faults = std::exchange(disk.next_fault, [] { return Fault::None; });
        const ScratchFolder crashed;
        crashed.copy_files_of(folder);
        const Summary state = state_of(crashed / "game.save");
        found.insert(state);
        disk.next_fault = std::move(faults);
        return state;
    };
    const Summary before = note_what_a_crash_leaves();
    disk.next_fault = [&] {
        ++steps;
        note_what_a_crash_leaves();
        return Fault::None;
    };
    Sculptor(field, writable(), {.saves_in_background = false}).dig({4, 0, 4}, 2);
    disk.next_fault = [] { return Fault::None; };
    const Summary after = note_what_a_crash_leaves();
    EXPECT_EQ(found, (std::set{before, after}));
    EXPECT_EQ(after[2], before[2] + 1);
    EXPECT_GT(steps, 10);
    EXPECT_EQ(read_only()->read({0, 0}).value_or(Bytes(1)).front(), std::byte{2});
}

TEST_F(FailingDisk, AFullDiskIsCalledThatAndTheBackgroundWriterRecovers) {
    std::atomic<bool> is_full = false;
    disk.next_fault = [&] { return is_full ? Fault::Full : Fault::None; };
    {
        Sculptor sculptor(field, writable());
        is_full = true;
        for (const Edit& edit : edits) sculptor.apply(edit);
        EXPECT_TRUE(mentions(error_of([&] { sculptor.flush(); }), {"game.save", "disk is full"}));
        EXPECT_EQ(sculptor.save_status().saved_revision, 0U);
        is_full = false;
        sculptor.flush();
        EXPECT_EQ(sculptor.save_status().saved_revision, edits.size());
    }
    EXPECT_EQ(summary_of(Sculptor(field, read_only())), summaries.back());
}

#ifndef _WIN32

TEST_F(FailingDisk, TheSystemLimitsTheSizeOfFiles) {
    Sculptor sculptor(field, writable(), {.saves_in_background = false});
    rlimit before{};
    ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &before), 0);
    const rlimit tight{100'000, before.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &tight), 0);
    std::string error = "no error";
    std::size_t added = 0;
    for (; error == "no error" && added < 100; ++added) {
        sculptor.add_sphere({}, 1);
        error = error_of([&] { sculptor.flush(); });
    }
    setrlimit(RLIMIT_FSIZE, &before);
    std::signal(SIGXFSZ, handler);

    EXPECT_TRUE(mentions(error, {"cannot save to", "game.save", "too large"}));
    EXPECT_GT(added, 1U);
    EXPECT_EQ(Sculptor(field, read_only()).shapes().size(), added - 1);
    sculptor.flush();
    EXPECT_EQ(Sculptor(field, read_only()).shapes().size(), added);
}

#endif

}  // namespace
}  // namespace karst::testing
