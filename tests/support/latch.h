#pragma once

#include <condition_variable>
#include <mutex>

namespace karst::testing {

/// As `std::latch`, which in MinGW's GCC 12 can miss the call that should wake it.
class Latch {
public:
    explicit Latch(int count) : count_(count) {}

    void count_down() {
        const std::scoped_lock lock(mutex_);
        if (--count_ == 0) done_.notify_all();
    }

    void wait() const {
        std::unique_lock lock(mutex_);
        done_.wait(lock, [this] { return count_ <= 0; });
    }

private:
    mutable std::mutex mutex_;
    mutable std::condition_variable done_;
    int count_;
};

}  // namespace karst::testing
