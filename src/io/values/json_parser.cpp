#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>
#include <unordered_map>
#include <utility>

#include "base/reals.h"
#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "io/values/json.h"

namespace karst {
namespace {

/// The offset of the quotation mark that closes the string opened at `start`.
std::size_t end_of_string(const std::string& text, std::size_t start) {
    std::size_t at = start + 1;
    while (at < text.size() && text[at] != '"') at += text[at] == '\\' ? 2 : 1;
    return at;
}

/// The offset past the comment at `start`, or `start` if none begins there.
std::size_t end_of_comment(const std::string& text, std::size_t start) {
    if (text.compare(start, 2, "//") == 0) {
        return std::min(text.find_first_of("\r\n", start), text.size());
    }
    if (text.compare(start, 2, "/*") != 0) return start;
    const std::size_t end = text.find("*/", start + 2);
    if (end == std::string::npos) {
        throw Error(place_at(text, start) + ": the comment is never closed");
    }
    return end + 2;
}

/// Counts values as they start, so that a text beyond the limits is refused before any is built.
class SizeCheck {
public:
    explicit SizeCheck(const std::string& text) : text_(text) {}

    /// Takes each character outside strings and comments that is not blank.
    void see(std::size_t at, char previous) {
        const char c = text_[at];
        if (c == '}' || c == ']') {
            if (!entries_.empty()) entries_.pop_back();
            return;
        }
        if ((previous == '[' || previous == '{' || previous == ',') && ++values_ > kMostValues)
            fail(at, fmt::format("more than {} values", kMostValues));
        if (c == ':' && !entries_.empty() && ++entries_.back() > kMostEntries) {
            fail(at, fmt::format("more than {} nodes, parameters or other entries in one object",
                                 kMostEntries));
        }
        if (c != '{' && c != '[') return;
        entries_.push_back(0);
        if (entries_.size() > kDeepestNesting)
            fail(at, fmt::format("nested more than {} deep", kDeepestNesting));
    }

    [[nodiscard]] std::size_t end_of_text(std::size_t start) const {
        const std::size_t end = end_of_string(text_, start);
        if (end - start - 1 > kLongestJsonText)
            fail(start,
                 fmt::format("the text in quotes is longer than {} MiB", kLongestJsonText >> 20));
        return end;
    }

private:
    [[noreturn]] void fail(std::size_t at, const std::string& problem) const {
        throw Error(place_at(text_, at) + ": " + problem);
    }

    const std::string& text_;
    std::size_t values_ = 0;
    std::vector<std::size_t> entries_;  ///< For each open container.
};

/// The text with spaces over its comments and trailing commas, which keeps every byte in its place.
std::string without_extensions(const std::string& original) {
    if (original.size() > kMostTextBytes) {
        throw Error(fmt::format("larger than the limit of {} MiB", kMostTextBytes >> 20));
    }
    std::string text = original;
    SizeCheck size(original);
    std::size_t comma = std::string::npos;
    char previous = '[';
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] == '/') {
            for (std::size_t end = end_of_comment(original, at); end-- > at;) {
                if (text[end] != '\n') text[end] = ' ';
            }
        }
        const char c = text[at];
        if (c == ' ' || c == '\t' || c == '\r' || c == '\n') continue;
        // The parser would take a zero byte for the end, and ignore what follows.
        if (c == 0) throw Error(place_at(original, at) + ": binary data, not JSON");
        size.see(at, previous);
        if ((c == '}' || c == ']') && comma != std::string::npos) text[comma] = ' ';
        comma = c == ',' && previous != '[' && previous != '{' ? at : std::string::npos;
        if (c == '"') at = size.end_of_text(at);
        previous = c;
    }
    if (comma != std::string::npos) text[comma] = ' ';  // As on a line copied from a list.
    if (text.find_first_not_of(" \t\r\n") == std::string::npos) throw Error("the file is empty");
    return text;
}

/// Checks the last of the `open` containers; the keys of the others say where it is.
void refuse_repeated_keys(const std::vector<Value>& open) {
    std::unordered_map<std::string_view, std::uint32_t> lines;
    for (const Value& member : open.back().items) {
        const auto [first, is_new] = lines.emplace(member.key, member.line);
        if (is_new) continue;
        std::string place;
        for (const Value& parent : open) {
            if (!parent.key.empty())
                place += (place.empty() ? " in " : " > ") + in_quotes(parent.key);
        }
        if (member.line != 0) place += fmt::format(", first given on line {}", first->second);
        const bool is_type_input =
            member.key == "type" && open.back().at("type").text == "OutputType";
        member.fail(fmt::format("duplicate key {}{}{}", in_quotes(member.key), place,
                                is_type_input ? "; the input of OutputType is \"value\"" : ""));
    }
}

/// The library's message without its preamble, and with advice on the usual slips.
std::string explain(std::string_view message, std::string_view token) {
    if (message.find("UTF-8") != std::string_view::npos) return "not UTF-8; save the file as UTF-8";
    if (message.find("after backslash") != std::string_view::npos ||
        message.find("4 hex digits") != std::string_view::npos) {
        return R"(a backslash in a string must be doubled; in a path, "/" works too)";
    }
    if (message.find("number overflow") != std::string_view::npos) {
        return fmt::format("the number {} is too large", in_quotes(token));
    }
    if (const std::size_t dash = message.find(" - "); dash != std::string_view::npos) {
        message.remove_prefix(dash + 3);
    }
    message = message.substr(0, message.find("; last read"));
    if (message == "invalid literal") {
        return R"(syntax error: expected a finite number, true, false, null or "double quotes")";
    }
    const bool lacks_comma = message.find("literal; expected '}'") != std::string_view::npos ||
                             message.find("literal; expected ']'") != std::string_view::npos;
    return fmt::format("syntax error: {}{}", message, lacks_comma ? " or a comma before it" : "");
}

/// Builds values from the parser's events. The library's own tree has no lines, merges repeated
/// keys, and keeps their order only at quadratic cost.
class TreeBuilder final : public nlohmann::json::json_sax_t {
public:
    /// With a `first_line` of 0, lines are not counted.
    TreeBuilder(const std::string& text, std::uint32_t first_line)
        : text_(text), stream_(without_extensions(text)), line_(first_line) {}

    Value build() {
        open_.push_back(Value::empty_list());
        nlohmann::json::sax_parse(stream_, this);
        return std::move(open_.front().items.front());
    }

    bool null() override { return add({}); }
    bool boolean(bool flag) override { return add(Value::of_flag(flag)); }
    bool number_integer(std::int64_t number) override { return add_number(number); }
    bool number_unsigned(std::uint64_t number) override { return add_number(number); }
    bool string(std::string& text) override { return add(Value::of_text(text)); }
    bool binary(binary_t&) override { return false; }
    bool start_object(std::size_t) override { return open(Value::empty_map()); }
    bool start_array(std::size_t) override { return open(Value::empty_list()); }
    bool end_array() override { return close(); }

    /// The library reads the digits by the C locale, whose decimal point it cuts to one byte.
    bool number_float(double number, const std::string& token) override {
        std::string digits = token;
        if (const std::size_t point = digits.find_first_not_of("+-0123456789eE");
            point != std::string::npos)
            digits[point] = '.';
        parse_real(digits.data(), digits.data() + digits.size(), number);
        return add_number(number);
    }

    bool end_object() override {
        refuse_repeated_keys(open_);
        return close();
    }

    bool key(std::string& name) override {
        key_ = name;
        return true;
    }

    bool parse_error(std::size_t read, const std::string& token,
                     const nlohmann::json::exception& error) override {
        // `read` counts the character at which the parser gave up.
        throw Error(place_at(text_, read - 1) + ": " + explain(error.what(), token));
    }

private:
    Value located(Value value) {
        // The last character read may be the line break that ended a number, so it is left out.
        const auto unread = std::max<std::streamsize>(stream_.rdbuf()->in_avail(), 0);
        const std::size_t read = text_.size() - static_cast<std::size_t>(unread);
        for (; line_ != 0 && counted_ + 1 < read; ++counted_)
            line_ += text_[counted_] == '\n' ? 1 : 0;
        value.line = line_;
        value.key = std::exchange(key_, {});
        return value;
    }

    bool add(Value value) {
        open_.back().items.push_back(located(std::move(value)));
        return true;
    }

    bool add_number(auto number) { return add(Value::of_number(static_cast<double>(number))); }

    bool open(Value container) {
        open_.push_back(located(std::move(container)));
        return true;
    }

    bool close() {
        Value container = std::move(open_.back());
        open_.pop_back();
        open_.back().items.push_back(std::move(container));
        return true;
    }

    const std::string& text_;
    std::istringstream stream_;
    std::vector<Value> open_;  ///< Unfinished containers, below them a list that takes the root.
    std::string key_;
    std::size_t counted_ = 0;  ///< How much of the text `line_` accounts for.
    std::uint32_t line_;
};

}  // namespace

Value parse_json(const std::string& text) { return TreeBuilder(text, 1).build(); }

Value parse_json_line(const std::string& text) {
    constexpr std::string_view kFirstLine = "line 1, ";
    try {
        return TreeBuilder(text, 0).build();
    } catch (const Error& error) {
        const std::string_view message = error.what();
        if (!message.starts_with(kFirstLine)) throw;
        throw Error(std::string(message.substr(kFirstLine.size())));
    }
}

}  // namespace karst
