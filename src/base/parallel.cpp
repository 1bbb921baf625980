#include "base/parallel.h"

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <utility>

namespace karst {
namespace {

/// Shared with the tasks, since one may start after the loop is over.
class Loop {
public:
    Loop(std::uint64_t count, const std::function<void(std::uint64_t)>& work)
        : count_(count), work_(&work) {}

    void take_part() {
        change_active(+1);
        try {
            for (std::uint64_t i = next_++; i < count_; i = next_++) (*work_)(i);
        } catch (...) {
            fail(std::current_exception());
        }
        change_active(-1);
    }

    void fail(std::exception_ptr error) {
        next_ = count_;
        const std::scoped_lock lock(mutex_);
        if (!error_) error_ = std::move(error);
    }

    /// Once the caller has taken part, a late task finds no work and never touches `work_`.
    void finish() {
        std::unique_lock lock(mutex_);
        idle_.wait(lock, [this] { return active_ == 0; });
        if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
    }

private:
    void change_active(int change) {
        const std::scoped_lock lock(mutex_);
        active_ += change;
        if (active_ == 0) idle_.notify_all();
    }

    const std::uint64_t count_;
    const std::function<void(std::uint64_t)>* work_;
    std::atomic<std::uint64_t> next_ = 0;
    std::mutex mutex_;
    std::condition_variable idle_;
    int active_ = 0;
    std::exception_ptr error_;
};

}  // namespace

void parallel_for(Executor* executor, std::uint64_t count,
                  const std::function<void(std::uint64_t)>& work) {
    const auto loop = std::make_shared<Loop>(count, work);
    const int threads = executor != nullptr ? executor->concurrency() : 1;
    try {
        for (int i = 1; i < threads && static_cast<std::uint64_t>(i) < count; ++i) {
            executor->submit([loop] { loop->take_part(); });
        }
    } catch (...) {
        loop->fail(std::current_exception());
    }
    loop->take_part();
    loop->finish();
}

}  // namespace karst
