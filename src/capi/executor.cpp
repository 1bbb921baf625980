#include "capi/executor.h"

#include <fmt/core.h>

#include <utility>

#include "capi/boundary.h"
#include "karst/error.h"

struct karst_task {
    std::function<void()> run;
};

namespace karst::capi {
namespace {

class HostExecutor final : public Executor {
public:
    HostExecutor(karst_submit_fn host_submit, void* user, int threads)
        : submit_(host_submit), user_(user), threads_(threads) {}

    void submit(std::function<void()> task) override {
        submit_(user_, new karst_task{std::move(task)});
    }

    [[nodiscard]] int concurrency() const override { return threads_; }

private:
    karst_submit_fn submit_;
    void* user_;
    int threads_;
};

}  // namespace
}  // namespace karst::capi

using namespace karst;
using namespace karst::capi;

karst_status karst_executor_create_pool(int32_t threads, karst_executor** executor) {
    clear(executor);
    return guarded(__func__, [&] {
        karst_executor*& result = required(executor, "executor");
        result = new karst_executor{make_thread_pool(threads)};
    });
}

karst_status karst_executor_create_custom(karst_submit_fn submit, void* user, int32_t concurrency,
                                          karst_executor** executor) {
    clear(executor);
    return guarded(__func__, [&] {
        karst_executor*& result = required(executor, "executor");
        if (submit == nullptr) refuse_null("submit");
        if (concurrency < 1)
            throw Error(fmt::format("the concurrency must be at least 1, not {}", concurrency));
        result = new karst_executor{std::make_shared<HostExecutor>(submit, user, concurrency)};
    });
}

void karst_executor_destroy(karst_executor* executor) { delete executor; }

void karst_task_run(karst_task* task) {
    const std::unique_ptr<karst_task> owned(task);
    if (owned) (void)guarded(__func__, owned->run);
}
