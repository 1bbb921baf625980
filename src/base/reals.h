#pragma once

#include <charconv>
#include <concepts>

// Before version 20, libc++, and so macOS, has `std::from_chars` only for integers.
#if defined(_LIBCPP_VERSION) && __has_include(<fast_float/fast_float.h>)
#include <fast_float/fast_float.h>
#define KARST_REAL_PARSER fast_float
#else
#define KARST_REAL_PARSER std
#endif

namespace karst {

/// `std::from_chars`, which no locale affects.
template <std::floating_point T>
std::from_chars_result parse_real(const char* first, const char* last, T& value) {
    const auto [end, error] = KARST_REAL_PARSER::from_chars(first, last, value);
    return {end, error};
}

}  // namespace karst
