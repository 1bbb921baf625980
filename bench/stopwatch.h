#pragma once

#include <chrono>

namespace karst {

/// How long `work` takes, by the clock on the wall.
template <class Work>
double milliseconds(Work&& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
        .count();
}

}  // namespace karst
