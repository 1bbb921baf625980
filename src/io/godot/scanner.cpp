#include "io/godot/scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/reals.h"
#include "io/files/text_file.h"
#include "io/values/value.h"

namespace karst::godot {

bool Scanner::at_end() {
    skip_blanks();
    return at_ == text_.size();
}

char Scanner::peek() { return at_end() ? '\0' : text_[at_]; }

bool Scanner::accept(char c) {
    if (peek() != c) return false;
    ++at_;
    return true;
}

void Scanner::expect(char c) {
    if (!accept(c)) fail_expecting(fmt::format("'{}'", c));
}

std::string_view Scanner::word() {
    skip_blanks();
    const std::size_t start = at_;
    while (at_ < text_.size() && is_word_character(text_[at_])) ++at_;
    return text_.substr(start, at_ - start);
}

std::string Scanner::key() {
    if (peek() == '"') return string();
    if (text_.substr(at_).starts_with("<<<<<<<")) fail("an unresolved merge conflict");
    const std::size_t start = at_;
    while (at_ < text_.size() && static_cast<unsigned char>(text_[at_]) > ' ' &&
           text_[at_] != '=') {
        ++at_;
    }
    if (at_ == start) fail_expecting("a property");
    return std::string(text_.substr(start, at_ - start));
}

std::string Scanner::string() {
    expect('"');
    const std::size_t start = at_ - 1;
    std::string text;
    while (at_ < text_.size() && text_[at_] != '"') {
        const char c = text_[at_++];
        if (c == '\\' && at_ < text_.size()) {
            read_escape(text);
        } else if (c != '\r') {
            text += c;
        }
    }
    if (at_ == text_.size() || !is_utf8(text)) {
        const bool is_open = at_ == text_.size();
        at_ = start;
        fail(is_open ? "the string is never closed" : "not UTF-8; save the file as UTF-8");
    }
    ++at_;
    return text;
}

double Scanner::number() {
    skip_blanks();
    double number = 0;
    const auto [end, error] = parse_real(text_.data() + at_, text_.data() + text_.size(), number);
    if (error == std::errc::result_out_of_range) fail("the number is out of range");
    if (error != std::errc{}) fail_expecting("a value");
    at_ = static_cast<std::size_t>(end - text_.data());
    return number;
}

std::uint32_t Scanner::line() {
    skip_blanks();
    for (; counted_ < at_; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    return line_;
}

void Scanner::fail(std::string_view problem) const {
    throw Error(fmt::format("{}: {}", place_at(text_, at_), problem));
}

void Scanner::fail_expecting(std::string_view expectation) {
    if (at_end()) fail(fmt::format("the file is cut short; expected {}", expectation));
    const std::string_view rest = text_.substr(at_, 20);
    if (rest.starts_with("<<<<<<<")) fail("an unresolved merge conflict");
    const auto end = std::ranges::find_if(rest, [](unsigned char c) { return c < ' ' || c > '~'; });
    const std::string_view found(rest.begin(), end);
    fail(fmt::format("syntax error: expected {}{}", expectation,
                     found.empty() ? "" : " before " + in_quotes(found)));
}

void Scanner::skip_blanks() {
    const auto next_character = [&] { return at_ + 1 < text_.size() ? text_[at_ + 1] : ' '; };
    while (at_ < text_.size()) {
        const char c = text_[at_];
        if (c == ';' || (c == '#' && !is_word_character(next_character())) ||
            (c == '/' && next_character() == '/')) {
            at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
        } else if (c == ' ' || c == '\t' || c == '\r' || c == '\n') {
            ++at_;
        } else {
            return;
        }
    }
}

void Scanner::read_escape(std::string& text) {
    const char c = text_[at_++];
    if (c != 'u' && c != 'U') {
        const std::size_t control = std::string_view("btnfr").find(c);
        text += control == std::string_view::npos ? c : "\b\t\n\f\r"[control];
        return;
    }
    char32_t code = read_hex(c == 'u' ? 4 : 6);
    if ((code & ~0x3FFU) == 0xD800 && text_.substr(at_).starts_with("\\u")) {
        at_ += 2;
        code = 0x10000 + ((code & 0x3FF) << 10 | (read_hex(4) & 0x3FF));
    }
    if (code > 0x10FFFF) fail("the escape is not a character");
    append_utf8(text, code);
}

char32_t Scanner::read_hex(std::size_t digits) {
    const std::string_view hex = text_.substr(at_, digits);
    std::uint32_t code = 0;
    const char* end = std::from_chars(hex.data(), hex.data() + hex.size(), code, 16).ptr;
    if (hex.size() != digits || end != hex.data() + digits) {
        fail(fmt::format("the escape needs {} hexadecimal digits", digits));
    }
    at_ += digits;
    return code;
}

}  // namespace karst::godot
