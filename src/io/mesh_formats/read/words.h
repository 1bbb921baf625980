#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "karst/geometry.h"

namespace karst {

/// Splits text into lines and words. `#` starts a comment, and `\` at its end continues a line.
class Words {
public:
    /// Takes UTF-8 or UTF-16, with any line ends.
    explicit Words(std::string bytes);

    /// Skips the rest of the line, and gives the next word; empty at the end of the text.
    [[nodiscard]] std::string_view first_of_next_line();
    /// Empty at the end of the line.
    [[nodiscard]] std::string_view next_on_line();
    [[nodiscard]] std::string_view next();
    /// Three finite numbers on this line.
    [[nodiscard]] Vec3 position();

    /// Throws an `Error` that starts with the line.
    [[noreturn]] void fail(std::string_view problem) const;

private:
    [[nodiscard]] double number();
    [[nodiscard]] bool is_continuation() const;

    std::string text_;
    std::size_t at_ = 0;
};

}  // namespace karst
