#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace karst::cli {

/// The lines of standard input as they arrive: UTF-8 or UTF-16, with any kind of line end.
class LineReader {
public:
    LineReader();

    /// Waits for more input. Returns false once the input has ended and all of it was offered.
    [[nodiscard]] bool receive();

    /// The next whole line that has arrived, valid until `receive`. Throws `Error` on a line of
    /// absurd length.
    [[nodiscard]] std::optional<std::string_view> next_line();

    /// The number, from 1, of the line that `next_line` last returned or refused.
    [[nodiscard]] std::size_t line_number() const { return line_number_; }

private:
    enum class Encoding { Unknown, Utf8, Utf16Little, Utf16Big };

    void detect_encoding();
    void decode();

    std::vector<char> chunk_ = std::vector<char>(std::size_t{1} << 16);
    std::string bytes_;  ///< Not yet decoded.
    std::string text_;
    std::size_t consumed_ = 0;  ///< Bytes of `text_` that were returned.
    std::size_t line_number_ = 0;
    Encoding encoding_ = Encoding::Unknown;
    bool after_carriage_return_ = false;
    bool ended_ = false;
};

}  // namespace karst::cli
