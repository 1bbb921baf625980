#include <fmt/format.h>

#include <cmath>
#include <unordered_set>
#include <utility>

#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "io/values/json.h"

namespace karst {
namespace {

constexpr std::size_t kLineWidth = 120;
constexpr std::size_t kIndent = 2;

bool is_container(const Value& value) {
    return value.kind == Value::Kind::List || value.kind == Value::Kind::Map;
}

std::string string_literal(std::string_view text) {
    if (!is_utf8(text)) throw Error(in_quotes(text) + " is not UTF-8");
    std::string literal = "\"";
    for (const char c : text) {
        if (c == '\n') {
            literal += "\\n";
        } else if (static_cast<unsigned char>(c) < ' ') {
            literal += fmt::format("\\u{:04x}", static_cast<int>(c));
        } else {
            if (c == '"' || c == '\\') literal += '\\';
            literal += c;
        }
    }
    if (literal.size() - 1 > kLongestJsonText)
        throw Error(
            fmt::format("{} is longer than {} MiB", in_quotes(text), kLongestJsonText >> 20));
    return literal + '"';
}

std::string scalar_literal(const Value& value) {
    if (value.kind == Value::Kind::Text) return string_literal(value.text);
    if (value.kind == Value::Kind::Flag) return value.number != 0 ? "true" : "false";
    if (value.kind != Value::Kind::Number) return "null";
    // "-0" would be read as an integer, which has no sign.
    return value.number == 0 && std::signbit(value.number) ? "-0.0" : fmt::to_string(value.number);
}

/// Counts the values, refusing what JSON cannot hold.
std::size_t check(const Value& value) {
    if (!std::isfinite(value.number)) throw Error(fmt::format("{} is not finite", value.number));
    if (value.kind == Value::Kind::Map && value.items.size() > kMostEntries)
        throw Error(fmt::format("more than {} entries", kMostEntries));
    std::unordered_set<std::string_view> keys;
    std::size_t count = 1;
    for (const Value& item : value.items) {
        if (value.kind != Value::Kind::Map) {
            count += check(item);
            continue;
        }
        if (!keys.insert(item.key).second) throw Error(in_quotes(item.key) + " is used twice");
        count += within(item.key, [&] { return check(item); });
    }
    return count;
}

class Formatter {
public:
    std::string format(const Value& root) {
        write_broken(root, 0);
        return std::move(text_) + '\n';
    }

private:
    void write(const Value& value, std::size_t indent) {
        const std::size_t start = text_.size();
        if (write_on_line(value) || value.items.empty()) return;
        text_.resize(start);
        write_broken(value, indent);
    }

    /// Gives up, leaving a part behind, once the line is too long.
    bool write_on_line(const Value& value) {
        const bool is_map = value.kind == Value::Kind::Map;
        text_ += is_container(value) ? (is_map ? "{" : "[") : scalar_literal(value);
        for (const Value& item : value.items) {
            if (&item != value.items.data()) text_ += ", ";
            if (is_map) text_ += string_literal(item.key) + ": ";
            if (!write_on_line(item)) return false;
        }
        if (is_container(value)) text_ += is_map ? '}' : ']';
        return column() < kLineWidth;
    }

    /// An item on each line, except that the numbers of a list fill their lines.
    void write_broken(const Value& value, std::size_t indent) {
        constexpr std::size_t kWidestNumber = 26;
        const bool is_map = value.kind == Value::Kind::Map;
        text_ += is_map ? '{' : '[';
        for (const Value& item : value.items) {
            const bool is_first = &item == value.items.data();
            const bool fills = !is_map && item.kind == Value::Kind::Number;
            if (!is_first) text_ += ',';
            if (!is_first && fills && column() + kWidestNumber < kLineWidth) {
                text_ += ' ';
            } else {
                start_line(indent + kIndent);
            }
            if (is_map) text_ += string_literal(item.key) + ": ";
            write(item, indent + kIndent);
        }
        start_line(indent);
        text_ += is_map ? '}' : ']';
    }

    void start_line(std::size_t indent) {
        text_ += '\n';
        line_start_ = text_.size();
        text_.append(indent, ' ');
    }

    [[nodiscard]] std::size_t column() const { return text_.size() - line_start_; }

    std::string text_;
    std::size_t line_start_ = 0;
};

}  // namespace

std::string format_json(const Value& root) {
    if (check(root) > kMostValues) throw Error(fmt::format("more than {} values", kMostValues));
    std::string text = Formatter().format(root);
    if (text.size() > kMostTextBytes) {
        throw Error(fmt::format("larger than the limit of {} MiB", kMostTextBytes >> 20));
    }
    return text;
}

}  // namespace karst
