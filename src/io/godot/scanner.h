#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace karst::godot {

/// Reads the tokens of Godot's text format. Blanks and comments before a token are skipped: Godot's
/// `;`, and also `//` and a `#` that starts no colour.
/// Every failure throws an `Error` with the line and column.
class Scanner {
public:
    explicit Scanner(std::string_view text) : text_(text) {}

    [[nodiscard]] bool at_end();
    /// The first character of the next token, or 0 at the end.
    [[nodiscard]] char peek();
    /// Consumes `c` if it comes next.
    bool accept(char c);
    void expect(char c);

    /// Letters, digits and underscores; empty if none comes next.
    std::string_view word();
    /// The name of a property: quoted, or anything up to a blank or `=`.
    std::string key();
    std::string string();
    double number();

    /// The line of the next token.
    [[nodiscard]] std::uint32_t line();

    [[noreturn]] void fail(std::string_view problem) const;
    [[noreturn]] void fail_expecting(std::string_view expectation);

private:
    void skip_blanks();
    void read_escape(std::string& text);
    char32_t read_hex(std::size_t digits);

    std::string_view text_;
    std::size_t at_ = 0;
    std::size_t counted_ = 0;  ///< How much of the text `line_` accounts for.
    std::uint32_t line_ = 1;
};

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

[[nodiscard]] constexpr bool is_word_character(char c) {
    return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

}  // namespace karst::godot
