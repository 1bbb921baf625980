#pragma once

#include "karst/gpu.h"

namespace karst {

/// Validation on; any message from the layers fails the test that is running.
[[nodiscard]] GpuOptions validating_options();

/// One such device for all tests. It is destroyed after the last, so that leaks are reported too.
[[nodiscard]] const Gpu& test_gpu();

}  // namespace karst
