#pragma once

#include <memory>

#include "karst/executor.h"
#include "karst/karst.h"

struct karst_executor {
    std::shared_ptr<karst::Executor> threads;  ///< Shared with the terrains that use it.
};

namespace karst::capi {

inline std::shared_ptr<Executor> threads_of(const karst_executor* executor) {
    return executor != nullptr ? executor->threads : nullptr;
}

}  // namespace karst::capi
