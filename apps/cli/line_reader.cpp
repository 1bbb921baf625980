#include "line_reader.h"

#include <algorithm>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>

#include <cstdio>
#endif

#include "console.h"
#include "io/files/text_file.h"
#include "karst/error.h"

namespace karst::cli {

LineReader::LineReader() {
#ifdef _WIN32
    // Text mode would drop bytes of UTF-16, and end the input at a byte 26.
    if (!input_is_terminal()) _setmode(_fileno(stdin), _O_BINARY);
#endif
}

bool LineReader::receive() {
    if (ended_) return false;
    text_.erase(0, consumed_);
    consumed_ = 0;

    const std::size_t count = read_input(chunk_);
    ended_ = count == 0;
    bytes_.append(chunk_.data(), count);
    if (encoding_ == Encoding::Unknown) detect_encoding();
    if (encoding_ != Encoding::Unknown) decode();
    if (!ended_) return true;
    text_ += bytes_;  // Half a UTF-16 unit must not vanish unnoticed.
    if (!text_.empty()) text_ += '\n';
    return true;
}

std::optional<std::string_view> LineReader::next_line() {
    constexpr std::size_t kLongestLine = std::size_t{1} << 20;
    if (after_carriage_return_ && consumed_ < text_.size()) {
        if (text_[consumed_] == '\n') ++consumed_;
        after_carriage_return_ = false;
    }
    const std::string_view rest = std::string_view(text_).substr(consumed_);
    const auto end = std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r'; });
    if (end == rest.end() && rest.size() <= kLongestLine) return std::nullopt;
    ++line_number_;
    std::string_view line(rest.begin(), end);
    if (line.size() > kLongestLine) throw Error("the line is longer than 1 MiB");
    if (line.find('\0') != std::string_view::npos)
        throw Error("the line holds a zero byte; send UTF-8 or UTF-16, and only one of them");
    consumed_ += line.size() + 1;
    after_carriage_return_ = *end == '\r';
    // On any line, because files get concatenated.
    constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
    while (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
    return line;
}

/// Unmarked UTF-16 shows by the zero half of its first character, which is always ASCII here.
void LineReader::detect_encoding() {
    if (bytes_ == "\n") encoding_ = Encoding::Utf8;  // A whole line, whose sender may be waiting.
    if (bytes_.size() < 2) return;
    if (bytes_.starts_with("\xFF\xFE") || bytes_[1] == '\0') {
        encoding_ = Encoding::Utf16Little;
    } else if (bytes_.starts_with("\xFE\xFF") || bytes_[0] == '\0') {
        encoding_ = Encoding::Utf16Big;
    } else {
        encoding_ = Encoding::Utf8;
    }
}

/// A surrogate without its partner stays as it is, and is refused wherever it matters.
void LineReader::decode() {
    if (encoding_ == Encoding::Utf8) {
        text_ += bytes_;
        bytes_.clear();
        return;
    }
    const std::size_t high = encoding_ == Encoding::Utf16Little ? 1 : 0;
    const auto unit = [&](std::size_t at) -> char32_t {
        return static_cast<unsigned char>(bytes_[at + high]) << 8 |
               static_cast<unsigned char>(bytes_[at + 1 - high]);
    };
    std::size_t at = 0;
    for (; at + 1 < bytes_.size(); at += 2) {
        char32_t code = unit(at);
        if ((code & 0xFC00) == 0xD800) {
            if (at + 3 >= bytes_.size()) break;  // Its partner has yet to arrive.
            if ((unit(at + 2) & 0xFC00) == 0xDC00) {
                at += 2;
                code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
            }
        }
        append_utf8(text_, code);
    }
    bytes_.erase(0, at);
}

}  // namespace karst::cli
