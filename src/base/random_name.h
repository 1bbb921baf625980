#pragma once

#include <fmt/core.h>

#include <chrono>
#include <cstdint>
#include <random>
#include <string>

#ifdef __GLIBC__
#include <unistd.h>
#endif

namespace karst {

/// Sixteen hexadecimal digits that differ from call to call, to name a temporary file.
[[nodiscard]] inline std::string random_name() {
#ifdef __GLIBC__
    // With std::random_device the shipped library would need glibc 2.36, which Ubuntu 22.04 lacks.
    std::uint64_t bits = 0;
    if (getentropy(&bits, sizeof bits) != 0)
        bits = std::chrono::system_clock::now().time_since_epoch().count();
#else
    std::random_device random;
    const std::uint64_t bits = std::uniform_int_distribution<std::uint64_t>()(random);
#endif
    return fmt::format("{:016x}", bits);
}

}  // namespace karst
