#include "graph/expression.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/reals.h"
#include "base/text.h"
#include "graph/graph_limits.h"
#include "karst/error.h"
#include "karst/inspect.h"

namespace karst {
namespace {

using formulas::Value;
using Args = const Value*;

constexpr Operator kAdd{"+", 2, [](Args a) { return a[0] + a[1]; }};
constexpr Operator kSubtract{"-", 2, [](Args a) { return a[0] - a[1]; }};
constexpr Operator kMultiply{"*", 2, [](Args a) { return a[0] * a[1]; }};
constexpr Operator kDivide{"/", 2, [](Args a) { return a[0] / a[1]; }};
constexpr Operator kNegate{"-", 1, [](Args a) { return -a[0]; }};
constexpr Operator kPower{"pow", 2, [](Args a) { return pow(a[0], a[1]); }};

constexpr Operator kFunctions[] = {
    {"sin", 1, [](Args a) { return sin(a[0]); }},
    {"cos", 1, [](Args a) { return cos(a[0]); }},
    {"floor", 1, [](Args a) { return floor(a[0]); }},
    {"abs", 1, [](Args a) { return abs(a[0]); }},
    {"sqrt", 1, [](Args a) { return sqrt(a[0]); }},
    {"fract", 1, [](Args a) { return fract(a[0]); }},
    {"stepify", 2, [](Args a) { return stepify(a[0], a[1]); }},
    {"wrap", 2, [](Args a) { return wrap(a[0], a[1]); }},
    {"min", 2, [](Args a) { return min(a[0], a[1]); }},
    {"max", 2, [](Args a) { return max(a[0], a[1]); }},
    {"atan2", 2, [](Args a) { return atan2(a[0], a[1]); }},
    {"clamp", 3, [](Args a) { return clamp(a[0], a[1], a[2]); }},
    {"lerp", 3, [](Args a) { return lerp(a[0], a[1], a[2]); }},
    kPower,
};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Bytes past ASCII count as letters, so names may be in any script.
bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (c & 0x80) != 0;
}

constexpr std::string_view kNoBreakSpace = "\xc2\xa0";

std::size_t end_of_word(std::string_view text, std::size_t at) {
    while (at < text.size() && (is_letter(text[at]) || is_digit(text[at])) &&
           !text.substr(at).starts_with(kNoBreakSpace))
        ++at;
    return at;
}

std::size_t end_of_blanks(std::string_view text, std::size_t at) {
    for (;; at += kNoBreakSpace.size()) {
        at = std::min(text.find_first_not_of(" \t\r\n", at), text.size());
        if (!text.substr(at).starts_with(kNoBreakSpace)) return at;
    }
}

/// Recursive descent over:
///     sum     = product {("+" | "-") product}
///     product = signed {("*" | "/") signed}
///     signed  = ("+" | "-") signed | atom ["^" signed]
///     atom    = number | name ["." name] | name "(" sum {"," sum} ")" | "(" sum ")"
class Parser {
public:
    explicit Parser(std::string_view text) : text_(text) {}

    std::vector<Term> parse() {
        terms_.reserve(text_.size());  // No term is shorter than a byte.
        sum();
        if (!at_end()) fail(peek() == ')' ? "unmatched \")\"" : "expected an operator");
        return std::move(terms_);
    }

private:
    /// Keeps a hostile file from overflowing the stack.
    static constexpr int kMaxDepth = 200;
    static constexpr std::size_t kLongestQuote = 80;

    void sum() {
        product();
        while (const Operator* operation = accept('+')   ? &kAdd
                                           : accept('-') ? &kSubtract
                                                         : nullptr) {
            product();
            terms_.push_back({.operation = operation});
        }
    }

    void product() {
        signed_power();
        while (const Operator* operation = accept('*')   ? &kMultiply
                                           : accept('/') ? &kDivide
                                                         : nullptr) {
            signed_power();
            terms_.push_back({.operation = operation});
        }
    }

    void signed_power() {
        if (++depth_ > kMaxDepth) fail(fmt::format("more than {} levels of nesting", kMaxDepth));
        if (accept('-')) {
            signed_power();
            terms_.push_back({.operation = &kNegate});
        } else if (accept('+')) {
            signed_power();
        } else {
            atom();
            if (accept('^')) {
                signed_power();
                terms_.push_back({.operation = &kPower});
            }
        }
        --depth_;
    }

    void atom() {
        if (accept('(')) {
            sum();
            if (!accept(')')) fail("expected \")\"");
        } else if (is_digit(peek()) || peek() == '.') {
            number();
        } else if (is_letter(peek())) {
            name_or_call();
        } else {
            fail("expected a number, a name or \"(\"");
        }
    }

    void number() {
        double value = 0;
        const auto [end, error] = parse_real(&text_[at_], text_.data() + text_.size(), value);
        if (error == std::errc::result_out_of_range) fail("the number is out of range");
        if (error != std::errc()) fail("expected a number");
        at_ = static_cast<std::size_t>(end - text_.data());
        terms_.push_back({.number = value});
    }

    void name_or_call() {
        const std::size_t start = at_;
        const std::string_view name = word();
        if (accept('(')) return call(name, start);
        Term term{.name = std::string(name)};
        if (accept('.')) {
            if (!is_letter(peek())) fail("expected the name of an output");
            term.output = word();
        }
        terms_.push_back(std::move(term));
    }

    void call(std::string_view name, std::size_t start) {
        const Operator* function = std::ranges::find(kFunctions, name, &Operator::name);
        if (function == std::end(kFunctions)) {
            std::vector<std::string_view> names;
            for (const Operator& known : kFunctions) names.push_back(known.name);
            at_ = start;
            fail(fmt::format("unknown function \"{}\"", name), suggestion(name, names));
        }
        std::size_t count = 0;
        for (bool more = peek() != ')'; more; more = accept(','), ++count) sum();
        if (!accept(')')) fail("expected \",\" or \")\"");
        if (count != function->arity) {
            at_ = start;
            fail(fmt::format("{} takes {} argument{}, not {},", name, function->arity,
                             function->arity == 1 ? "" : "s", count));
        }
        terms_.push_back({.operation = function});
    }

    std::string_view word() {
        const std::size_t start = std::exchange(at_, end_of_word(text_, at_));
        return text_.substr(start, at_ - start);
    }

    bool at_end() {
        at_ = end_of_blanks(text_, at_);
        return at_ == text_.size();
    }

    char peek() { return at_end() ? '\0' : text_[at_]; }

    bool accept(char symbol) {
        if (peek() != symbol) return false;
        ++at_;
        return true;
    }

    [[noreturn]] void fail(std::string_view cause, std::string_view advice = {}) const {
        std::size_t length = std::min(text_.size(), kLongestQuote);
        while (length > 0 && length < text_.size() && (text_[length] & 0xC0) == 0x80) --length;
        std::string quote(text_.substr(0, length));
        std::ranges::replace_if(quote, [](unsigned char c) { return c < ' '; }, ' ');
        const std::string place =
            at_ < text_.size() ? fmt::format("column {}", at_ + 1) : "the end";
        throw Error(fmt::format("{} at {} of \"{}{}\"{}", cause, place, quote,
                                text_.size() > kLongestQuote ? "..." : "", advice));
    }

    std::string_view text_;
    std::size_t at_ = 0;
    int depth_ = 0;
    std::vector<Term> terms_;
};

}  // namespace

std::vector<Term> parse_expression(std::string_view text) {
    if (text.size() > kLongestExpression)
        throw Error(fmt::format("the expression is longer than {} MiB", kLongestExpression >> 20));
    return Parser(text).parse();
}

std::vector<NameUse> names_in(std::string_view expression) {
    std::size_t at = 0;
    const auto peek = [&] {
        at = end_of_blanks(expression, at);
        return at < expression.size() ? expression[at] : '\0';
    };
    const auto word = [&] {
        const std::size_t start = std::exchange(at, end_of_word(expression, at));
        return expression.substr(start, at - start);
    };
    std::vector<NameUse> names;
    for (char next = peek(); at < expression.size(); next = peek()) {
        if (is_digit(next) || next == '.') {
            ++at;
            word();  // The rest of a number, such as the "e5" of "2.e5".
        } else if (!is_letter(next)) {
            ++at;
        } else if (NameUse use{word()}; peek() != '(') {
            if (peek() == '.') {
                at = end_of_blanks(expression, at + 1);
                use.output = word();
            }
            names.push_back(use);
        }
    }
    return names;
}

}  // namespace karst
