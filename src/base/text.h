#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace karst {

/// Compares ASCII letters without regard to case, in any locale.
[[nodiscard]] bool equals_ignoring_case(std::string_view a, std::string_view b);

/// `; did you mean "nearest"?` if a candidate is a likely typo away from `word`, else empty.
[[nodiscard]] std::string suggestion(std::string_view word,
                                     const std::vector<std::string_view>& candidates);

}  // namespace karst
