#include "io/godot/formula.h"

#include <fmt/format.h>

#include <cmath>

namespace karst::godot {
namespace {

using Binding = Formula::Binding;

/// The text, in parentheses unless it binds at least as tightly as `least`.
std::string operand(const Formula& formula, Binding least) {
    return formula.binding < least ? "(" + formula.text + ")" : formula.text;
}

Formula left_associative(const Formula& a, char symbol, const Formula& b) {
    const bool is_sum = symbol == '+' || symbol == '-';
    const Binding binding = is_sum ? Binding::Sum : Binding::Product;
    const Binding tighter = is_sum ? Binding::Product : Binding::Sign;
    return {fmt::format("{} {} {}", operand(a, binding), symbol, operand(b, tighter)), binding,
            a.is_uniform && b.is_uniform};
}

}  // namespace

Formula Formula::of_number(double number) {
    return {fmt::to_string(number), std::signbit(number) ? Binding::Sign : Binding::Atom, true,
            number};
}

Formula Formula::call(std::string_view function, const std::vector<Formula>& arguments) {
    Formula result{std::string(function) + '(', Binding::Atom, true};
    for (const Formula& argument : arguments) {
        if (&argument != arguments.data()) result.text += ", ";
        result.text += argument.text;
        result.is_uniform = result.is_uniform && argument.is_uniform;
    }
    result.text += ')';
    return result;
}

Property Formula::to_property() const {
    if (number) return *number;
    return text;
}

Formula operator+(const Formula& a, const Formula& b) {
    if (a.number == 0) return b;
    if (b.number == 0) return a;
    return b.number.value_or(0) < 0 ? left_associative(a, '-', -b) : left_associative(a, '+', b);
}

Formula operator-(const Formula& a, const Formula& b) {
    return b.number ? a + -b : left_associative(a, '-', b);
}

Formula operator*(const Formula& a, const Formula& b) {
    if (a.number == 1) return b;
    if (b.number == 1) return a;
    return b.number == -1 ? -a : left_associative(a, '*', b);
}

Formula operator/(const Formula& a, const Formula& b) {
    return b.number == 1 ? a : left_associative(a, '/', b);
}

Formula operator-(const Formula& a) {
    if (a.number) return Formula::of_number(0 - *a.number);
    return {'-' + operand(a, Binding::Atom), Binding::Sign, a.is_uniform};
}

Formula power(const Formula& base, const Formula& exponent) {
    if (exponent.number == 1) return base;
    return {operand(base, Binding::Atom) + '^' + operand(exponent, Binding::Atom), Binding::Power,
            base.is_uniform && exponent.is_uniform};
}

}  // namespace karst::godot
