#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "karst/error.h"

namespace karst {

/// Up to here, no two whole numbers are read as the same double.
inline constexpr std::int64_t kLargestExactInteger = (std::int64_t{1} << 53) - 1;

/// A piece of parsed JSON or of a Godot resource. It knows its key and line, so the `as_` functions
/// throw an `Error` that points at it when it is of another kind.
struct Value {
    enum class Kind : std::uint8_t { Null, Flag, Number, Text, List, Map, Call };

    Kind kind = Kind::Null;
    std::uint32_t line = 0;    ///< From 1; 0 in a text that is one line.
    double number = 0;         ///< Of a number; 0 or 1 for a flag.
    std::string key;           ///< Within a map.
    std::string text;          ///< Of a text; or the name of a call, such as `Vector2(1, 2)`.
    std::vector<Value> items;  ///< Elements, members or arguments, in the file's order.

    [[nodiscard]] static Value of_flag(bool flag);
    [[nodiscard]] static Value of_number(double number);
    [[nodiscard]] static Value of_text(std::string_view text);
    [[nodiscard]] static Value of_numbers(const std::vector<double>& numbers);
    [[nodiscard]] static Value empty_list() { return {.kind = Kind::List}; }
    [[nodiscard]] static Value empty_map() { return {.kind = Kind::Map}; }

    /// Appends a member to a map.
    void add(std::string_view name, Value member);

    [[nodiscard]] bool is_null() const { return kind == Kind::Null; }
    [[nodiscard]] bool as_flag() const;
    [[nodiscard]] double as_number() const;  ///< Always finite.
    [[nodiscard]] float as_float() const;    ///< Always finite.
    [[nodiscard]] std::int32_t as_integer() const;
    [[nodiscard]] std::int64_t as_integer(std::int64_t lowest, std::int64_t highest) const;
    [[nodiscard]] const std::string& as_text() const;
    [[nodiscard]] const std::vector<Value>& as_list() const;
    [[nodiscard]] const std::vector<Value>& as_map() const;

    /// The index of a name in any letter case, or that index as a number.
    [[nodiscard]] std::size_t as_choice(std::span<const std::string_view> names) const;

    /// A list of N numbers, or a call with them as arguments.
    template <std::size_t N>
    [[nodiscard]] std::array<double, N> as_numbers() const {
        std::array<double, N> numbers{};
        read_numbers(numbers);
        return numbers;
    }

    /// A member of a map, by linear search; `find` gives null where `at` throws.
    [[nodiscard]] const Value* find(std::string_view name) const;
    [[nodiscard]] const Value& at(std::string_view name) const;

    /// Throws an `Error` that starts with the line.
    [[noreturn]] void fail(std::string_view problem) const;
    /// Fails with "<key> must be <expectation>, not <this value>".
    [[noreturn]] void fail_expecting(std::string_view expectation) const;
    /// Fails because the key is none of `known`, suggesting the nearest.
    [[noreturn]] void fail_unknown_key(const std::vector<std::string_view>& known) const;

    /// Runs `action`, putting the line before the message of any `Error`.
    template <class Action>
    auto blame(const Action& action) const {
        try {
            return action();
        } catch (const Error& error) {
            fail(error.what());
        }
    }

    friend bool operator==(const Value&, const Value&) = default;

private:
    void read_numbers(std::span<double> numbers) const;
};

/// A user's text in quotation marks for a message: on one line, and cut short if long.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// A double that prints as briefly as `number` does, and rounds back to it.
[[nodiscard]] double briefly(float number);

/// Runs `action`, putting `place` before the message of any `Error` and blaming `node`, if given.
template <class Action>
auto within(std::string_view place, const Action& action, const std::string& node = {}) {
    try {
        return action();
    } catch (const Error& error) {
        throw Error(std::string(place) + ": " + error.what(),
                    error.node().empty() ? node : error.node());
    }
}

}  // namespace karst
