#include "noise/checks.h"

#include <fmt/core.h>

#include <cmath>

#include "karst/error.h"

namespace karst {

void check_range(std::string_view setting, double value, double low, double high) {
    if (value >= low && value <= high) return;
    throw Error(fmt::format("{} must be from {:g} to {:g}, not {}", setting, low, high, value));
}

void check_magnitude(std::string_view setting, double value, double largest) {
    check_range(setting, value, -largest, largest);
}

void check_finite(std::string_view setting, double value) {
    if (std::isfinite(value)) return;
    throw Error(fmt::format("{} must be a finite number, not {}", setting, value));
}

void check_dimensions(int dimensions) { check_range("dimensions", dimensions, 2, 3); }

}  // namespace karst
