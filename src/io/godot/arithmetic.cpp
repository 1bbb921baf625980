#include "io/godot/arithmetic.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "base/reals.h"
#include "base/text.h"
#include "io/files/file_limits.h"
#include "io/godot/scanner.h"
#include "io/values/value.h"

namespace karst::godot {
namespace {

using Numbers = std::array<double, 3>;

struct Builtin {
    std::string_view name;
    std::size_t arity;
    Numbers defaults;  ///< What an unwired variable reads in each place.
    double (*fold)(double, double, double);
};

constexpr auto kBuiltins = std::to_array<Builtin>({
    {"sin", 1, {}, [](double x, double, double) { return std::sin(x); }},
    {"floor", 1, {}, [](double x, double, double) { return std::floor(x); }},
    {"abs", 1, {}, [](double x, double, double) { return std::abs(x); }},
    {"sqrt", 1, {}, [](double x, double, double) { return std::sqrt(std::max(x, 0.0)); }},
    {"fract", 1, {}, [](double x, double, double) { return x - std::floor(x); }},
    {"stepify",
     2,
     {0, 1},
     [](double x, double s, double) { return s == 0 ? x : std::floor(x / s + 0.5) * s; }},
    {"wrap",
     2,
     {0, 1},
     [](double x, double s, double) { return s == 0 ? 0 : x - s * std::floor(x / s); }},
    {"min", 2, {}, [](double a, double b, double) { return std::min(a, b); }},
    {"max", 2, {}, [](double a, double b, double) { return std::max(a, b); }},
    {"clamp",
     3,
     {0, -1, 1},
     [](double x, double a, double b) { return std::min(std::max(x, a), b); }},
    {"lerp", 3, {}, [](double a, double b, double t) { return a + (b - a) * t; }},
});

struct Operand {
    std::optional<Formula> formula;  ///< Empty for a variable with no wire.
    /// Set if it is made of numbers alone. It decides what `^` means; the formula keeps the text.
    std::optional<double> literal;

    [[nodiscard]] Formula or_default(double fallback) const {
        return formula.value_or(Formula::of_number(fallback));
    }
};

Operand combine_literals(const Formula& a, double x, char symbol, const Formula& b, double y) {
    switch (symbol) {
        case '+': return {a + b, x + y};
        case '-': return {a - b, x - y};
        case '*': return {a * b, x * y};
        case '/': return {a / b, x / y};
        default: return {power(a, b), std::pow(x, y)};
    }
}

Operand combine(const Operand& left, char symbol, const Operand& right) {
    const Formula a = left.or_default(0);
    const Formula b = right.or_default(symbol == '/' ? 1 : symbol == '^' ? 2 : 0);
    if (left.literal && right.literal) {
        return combine_literals(a, *left.literal, symbol, b, *right.literal);
    }
    switch (symbol) {
        case '+': return {a + b};
        case '-': return {a - b};
        case '*': return {a * b};
        case '/': return {voxel_divide(a, b)};
        default: break;
    }
    const double count = right.literal.value_or(-1);
    return {count >= 0 && count == std::floor(count) ? voxel_powi(a, count) : power(a, b)};
}

class ExpressionParser {
public:
    ExpressionParser(std::string_view text, const VariableLookup& lookup)
        : rest_(text), lookup_(lookup) {}

    Formula parse() {
        const Operand result = series(0);
        if (peek() != '\0') fail_expecting("an operator");
        return result.or_default(0);
    }

private:
    /// Operators of one level, all of which associate to the left.
    Operand series(std::size_t level) {
        constexpr auto kLevels = std::to_array<std::string_view>({"+-", "*/", "^"});
        if (level == kLevels.size()) return operand();
        Operand result = series(level + 1);
        for (char symbol = peek(); kLevels[level].find(symbol) != std::string_view::npos;
             symbol = peek()) {
            rest_.remove_prefix(1);
            result = combine(result, symbol, series(level + 1));
            if (!std::isfinite(result.literal.value_or(0)))
                throw Error("a constant part is not finite");
        }
        return result;
    }

    Operand operand() {
        if (accept('(')) {
            Operand inner = nested();
            expect(')');
            return inner;
        }
        if (is_digit(peek())) return number();
        const std::string_view name(rest_.begin(),
                                    std::ranges::find_if_not(rest_, is_word_character));
        if (name.empty()) fail_expecting("a number or a name");
        rest_.remove_prefix(name.size());
        return accept('(') ? call(name) : Operand{lookup_(name)};
    }

    Operand nested() {
        if (++depth_ > kDeepestNesting)
            throw Error(fmt::format("nested more than {} deep", kDeepestNesting));
        Operand inner = series(0);
        --depth_;
        return inner;
    }

    Operand number() {
        float value = 0;
        const auto [end, error] = parse_real(rest_.data(), rest_.data() + rest_.size(), value);
        if (error != std::errc{}) fail_expecting("a number within the range of a float");
        rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
        return {Formula::of_number(briefly(value)), briefly(value)};
    }

    Operand call(std::string_view name) {
        const auto builtin = std::ranges::find(kBuiltins, name, &Builtin::name);
        if (builtin == kBuiltins.end()) {
            std::vector<std::string_view> names(kBuiltins.size());
            std::ranges::transform(kBuiltins, names.begin(), &Builtin::name);
            throw Error(
                fmt::format("unknown function {}{}", in_quotes(name), suggestion(name, names)));
        }
        std::vector<Formula> arguments;
        Numbers literals{};
        bool is_literal = true;
        for (std::size_t index = 0; index < builtin->arity; ++index) {
            const Operand argument = nested();
            arguments.push_back(argument.or_default(builtin->defaults[index]));
            literals[index] = argument.literal.value_or(0);
            is_literal = is_literal && argument.literal.has_value();
            expect(index + 1 < builtin->arity ? ',' : ')');
        }
        Operand result{Formula::call(name, arguments)};
        if (is_literal) result.literal = std::apply(builtin->fold, literals);
        return result;
    }

    char peek() {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
        return rest_.empty() ? '\0' : rest_.front();
    }

    bool accept(char c) {
        if (peek() != c) return false;
        rest_.remove_prefix(1);
        return true;
    }

    void expect(char c) {
        if (!accept(c)) fail_expecting(fmt::format("'{}'", c));
    }

    [[noreturn]] void fail_expecting(std::string_view expectation) const {
        throw Error(fmt::format("expected {} {}", expectation,
                                rest_.empty() ? "at the end" : "before " + in_quotes(rest_)));
    }

    std::string_view rest_;
    const VariableLookup& lookup_;
    std::size_t depth_ = 0;
};

}  // namespace

Formula voxel_divide(const Formula& a, const Formula& b) {
    int exponent = 0;
    const bool is_exact =
        b.number && (*b.number == 0 || std::abs(std::frexp(*b.number, &exponent)) == 0.5);
    return b.is_uniform && !is_exact ? a * (Formula::of_number(1) / b) : a / b;
}

Formula voxel_powi(const Formula& base, double count) {
    constexpr int kMostCount = 24;
    if (count < 0 || count > kMostCount) {
        throw Error(fmt::format("a whole power must be from 0 to {}, not {}", kMostCount, count));
    }
    if (count == 0) return Formula::of_number(1);
    return power(base, Formula::of_number(std::ldexp(1, static_cast<int>(count) - 1)));
}

Formula voxel_expression(std::string_view text, const VariableLookup& lookup) {
    return within("expression " + in_quotes(text), [&] {
        if (text.size() > kMostExpressionBytes) {
            throw Error(fmt::format("longer than {} characters", kMostExpressionBytes));
        }
        return ExpressionParser(text, lookup).parse();
    });
}

}  // namespace karst::godot
