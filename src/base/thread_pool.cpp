// A plain queue rather than a work-stealing library: Karst's tasks are few and long, and this needs
// no global scheduler in the host's process.

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "karst/error.h"
#include "karst/executor.h"

#ifdef __linux__
#include <sched.h>
#endif

namespace karst {
namespace {

constexpr int kMaxThreads = 1024;

/// Otherwise a worker that is woken may take the processor from the game's thread that woke it.
void mark_as_background_thread() {
#ifdef __linux__
    const sched_param parameters{};
    sched_setscheduler(0, SCHED_BATCH, &parameters);  // Only a hint, so a refusal does not matter.
#endif
}

class ThreadPool final : public Executor {
public:
    ~ThreadPool() override {
        {
            const std::scoped_lock lock(mutex_);
            closing_ = true;
        }
        wake_.notify_all();
        for (std::thread& thread : threads_) thread.join();
    }

    void add_thread() {
        threads_.emplace_back([this] { work(); });
    }

    void submit(std::function<void()> task) override {
        {
            const std::scoped_lock lock(mutex_);
            tasks_.push_back(std::move(task));
        }
        wake_.notify_one();
    }

    [[nodiscard]] int concurrency() const override { return static_cast<int>(threads_.size()); }

private:
    void work() {
        mark_as_background_thread();
        while (const std::function<void()> task = next()) task();
    }

    /// Empty once the pool is closing and nothing is left.
    std::function<void()> next() {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [this] { return closing_ || !tasks_.empty(); });
        if (tasks_.empty()) return {};
        std::function<void()> task = std::move(tasks_.front());
        tasks_.pop_front();
        return task;
    }

    std::mutex mutex_;
    std::condition_variable wake_;
    std::deque<std::function<void()>> tasks_;
    bool closing_ = false;
    std::vector<std::thread> threads_;
};

}  // namespace

std::unique_ptr<Executor> make_thread_pool(int threads) {
    if (threads < 0 || threads > kMaxThreads) {
        throw Error(
            fmt::format("the thread count must be from 0 to {}, not {}", kMaxThreads, threads));
    }
    if (threads == 0) threads = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
    auto pool = std::make_unique<ThreadPool>();
    try {
        for (int i = 0; i < threads; ++i) pool->add_thread();
    } catch (const std::system_error& error) {
        throw Error(fmt::format("cannot start {} threads: {}", threads, error.what()));
    }
    return pool;
}

}  // namespace karst
