#include <algorithm>
#include <atomic>
#include <stdexcept>

#include "support/latch.h"
#include "support/support.h"

namespace karst::testing {
namespace {

/// A job system that is busy with other things: it runs tasks only when told to.
class LateExecutor final : public Executor {
public:
    void submit(std::function<void()> task) override { tasks.push_back(std::move(task)); }
    [[nodiscard]] int concurrency() const override { return 4; }

    std::vector<std::function<void()>> tasks;
};

TEST(Jobs, FinishEvenIfTheHostRunsTheirTasksLate) {
    const Field field(random_world(1));
    LateExecutor executor;
    EXPECT_EQ(mesh_region(field, cube(20), {}, {.executor = &executor}),
              mesh_region(field, cube(20)));
    EXPECT_EQ(executor.tasks.size(), 3U);
    for (const auto& task : executor.tasks) task();
}

TEST(JobsThreaded, ReportProgressAndStopWhenItThrows) {
    const Field field(world_of("y"));
    const auto pool = make_thread_pool(3);
    std::vector<double> reports;
    (void)mesh_region(field, cube(100), {},
                      {pool.get(), [&](double done) { reports.push_back(done); }});
    EXPECT_TRUE(std::ranges::is_sorted(reports));
    EXPECT_EQ(reports.back(), 1);

    int calls = 0;
    const auto cancel = [&](double) {
        ++calls;
        throw std::logic_error("cancelled");
    };
    EXPECT_THROW((void)mesh_region(field, cube(1000), {}, {pool.get(), cancel}), std::logic_error);
    EXPECT_LE(calls, 3);
}

TEST(JobsThreaded, OneFieldServesManyThreads) {
    const Field field(random_world(2));
    const std::uint64_t expected = hash_of(mesh_region(field, cube(12)));
    std::atomic<int> matches = 0;
    Latch done(16);
    const auto pool = make_thread_pool(4);
    for (int i = 0; i < 16; ++i) {
        pool->submit([&] {
            matches +=
                hash_of(mesh_region(field.with_seed(0), cube(12), {}, {pool.get()})) == expected;
            done.count_down();
        });
    }
    done.wait();
    EXPECT_EQ(matches, 16);
}

}  // namespace
}  // namespace karst::testing
