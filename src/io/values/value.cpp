#include "io/values/value.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/reals.h"
#include "base/text.h"

namespace karst {
namespace {

std::string describe(const Value& value) {
    switch (value.kind) {
        case Value::Kind::Null: return "null";
        case Value::Kind::Flag: return value.number != 0 ? "true" : "false";
        case Value::Kind::Number: return fmt::to_string(value.number);
        case Value::Kind::Text: return "the text " + in_quotes(value.text);
        case Value::Kind::List: return fmt::format("a list of {}", value.items.size());
        case Value::Kind::Map: return "an object";
        case Value::Kind::Call: return value.text + "(...)";
    }
    return {};
}

/// The nearest of `names`, or else all of them.
std::string advice(std::string_view word, const std::vector<std::string_view>& names) {
    std::string nearest = suggestion(word, names);
    if (!nearest.empty() || names.empty()) return nearest;
    return fmt::format("; expected one of {}", fmt::join(names, ", "));
}

}  // namespace

Value Value::of_flag(bool flag) { return {.kind = Kind::Flag, .number = flag ? 1.0 : 0.0}; }

Value Value::of_number(double number) { return {.kind = Kind::Number, .number = number}; }

Value Value::of_text(std::string_view text) {
    return {.kind = Kind::Text, .text = std::string(text)};
}

Value Value::of_numbers(const std::vector<double>& numbers) {
    Value list = empty_list();
    list.items.reserve(numbers.size());
    for (const double element : numbers) list.items.push_back(of_number(element));
    return list;
}

void Value::add(std::string_view name, Value member) {
    member.key = name;
    items.push_back(std::move(member));
}

bool Value::as_flag() const {
    if (kind != Kind::Flag) fail_expecting("true or false");
    return number != 0;
}

double Value::as_number() const {
    if (kind != Kind::Number || !std::isfinite(number)) fail_expecting("a number");
    return number;
}

float Value::as_float() const {
    // Halfway from the largest float to the next power of two, where rounding overflows.
    constexpr double kOverflow = 0x1.ffffffp127;
    if (std::abs(as_number()) >= kOverflow) fail_expecting("a 32-bit float");
    return static_cast<float>(number);
}

std::int32_t Value::as_integer() const {
    using Limits = std::numeric_limits<std::int32_t>;
    return static_cast<std::int32_t>(as_integer(Limits::min(), Limits::max()));
}

std::int64_t Value::as_integer(std::int64_t lowest, std::int64_t highest) const {
    if (kind != Kind::Number || number != std::floor(number)) fail_expecting("a whole number");
    if (number < static_cast<double>(lowest) || number > static_cast<double>(highest)) {
        fail_expecting(fmt::format("from {} to {}", lowest, highest));
    }
    return static_cast<std::int64_t>(number);
}

const std::string& Value::as_text() const {
    if (kind != Kind::Text) fail_expecting("text in quotes");
    return text;
}

const std::vector<Value>& Value::as_list() const {
    if (kind != Kind::List) fail_expecting("a list in [ ]");
    return items;
}

const std::vector<Value>& Value::as_map() const {
    if (kind != Kind::Map) fail_expecting("an object in { }");
    return items;
}

std::size_t Value::as_choice(std::span<const std::string_view> names) const {
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (kind == Kind::Number && number == static_cast<double>(index)) return index;
        if (kind == Kind::Text && equals_ignoring_case(text, names[index])) return index;
    }
    if (kind != Kind::Text) fail_expecting(fmt::format("one of {}", fmt::join(names, ", ")));
    fail(fmt::format("unknown {} {}{}", key, in_quotes(text),
                     advice(text, {names.begin(), names.end()})));
}

void Value::read_numbers(std::span<double> numbers) const {
    if ((kind != Kind::List && kind != Kind::Call) || items.size() != numbers.size()) {
        fail_expecting(fmt::format("a list of {} numbers", numbers.size()));
    }
    for (std::size_t i = 0; i < items.size(); ++i) {
        if (!key.empty() && (items[i].kind != Kind::Number || !std::isfinite(items[i].number))) {
            Value named = items[i];
            named.key = fmt::format("{}[{}]", key, i);
            named.fail_expecting("a number");
        }
        numbers[i] = items[i].as_number();
    }
}

const Value* Value::find(std::string_view name) const {
    const auto member = std::ranges::find(as_map(), name, &Value::key);
    return member == items.end() ? nullptr : &*member;
}

const Value& Value::at(std::string_view name) const {
    if (const Value* member = find(name)) return *member;
    for (const Value& member : items) {
        if (!suggestion(member.key, {name}).empty()) member.fail_unknown_key({name});
    }
    fail(fmt::format("\"{}\" is missing", name));
}

void Value::fail(std::string_view problem) const {
    throw Error(line == 0 ? std::string(problem) : fmt::format("line {}: {}", line, problem));
}

void Value::fail_expecting(std::string_view expectation) const {
    const std::string subject = key.empty() ? "expected" : in_quotes(key) + " must be";
    fail(fmt::format("{} {}, not {}", subject, expectation, describe(*this)));
}

void Value::fail_unknown_key(const std::vector<std::string_view>& known) const {
    fail(fmt::format("unknown key {}{}", in_quotes(key), advice(key, known)));
}

double briefly(float number) {
    const std::string digits = fmt::to_string(number);
    double brief = 0;
    parse_real(digits.data(), digits.data() + digits.size(), brief);
    return static_cast<float>(brief) == number ? brief : number;
}

std::string in_quotes(std::string_view text) {
    constexpr std::size_t kLongest = 120;
    std::size_t length = std::min(text.size(), kLongest);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
    std::string shown(text.substr(0, length));
    std::ranges::replace_if(shown, [](unsigned char c) { return c < ' '; }, ' ');
    return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

}  // namespace karst
