#pragma once

#include <cstdint>
#include <functional>

#include "karst/executor.h"

namespace karst {

/// Calls `work(i)` for each i below `count`, on this thread and on the executor's, which may be
/// null. Returns when all calls have; after one throws, no more start and the exception is passed
/// on. It never waits for a task that has not started, so it may be called from within a task.
void parallel_for(Executor* executor, std::uint64_t count,
                  const std::function<void(std::uint64_t)>& work);

}  // namespace karst
