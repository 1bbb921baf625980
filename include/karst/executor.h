#pragma once

#include <functional>
#include <memory>

namespace karst {

/// The threads that Karst works on. Implement it to use the host's job system.
class Executor {
public:
    virtual ~Executor() = default;

    /// Runs `task` once, at any time and on any thread, the calling one included.
    /// Tasks do not throw, and never wait for a task that has not started.
    virtual void submit(std::function<void()> task) = 0;

    /// How many tasks can usefully run at once.
    [[nodiscard]] virtual int concurrency() const = 0;
};

/// An executor with `threads` threads of its own; 0 means one for each processor.
/// Destroying it finishes the queued tasks first.
[[nodiscard]] std::unique_ptr<Executor> make_thread_pool(int threads = 0);

}  // namespace karst
