#pragma once

#include <chrono>
#include <future>
#include <optional>
#include <utility>

namespace karst::studio {

/// One piece of work on a thread of its own, which the window polls.
template <class Result>
class Background {
public:
    [[nodiscard]] bool is_busy() const { return future_.valid(); }

    /// It must not be busy.
    template <class Work>
    void start(Work work) {
        future_ = std::async(std::launch::async, std::move(work));
    }

    /// Gives the result once, or throws what the work threw.
    std::optional<Result> take(bool waits = false) {
        if (!is_busy()) return std::nullopt;
        if (!waits && future_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
            return std::nullopt;
        return std::exchange(future_, {}).get();
    }

private:
    std::future<Result> future_;
};

}  // namespace karst::studio
