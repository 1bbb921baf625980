#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "karst/graph.h"

namespace karst::godot {

/// A piece of a Karst expression. Combining pieces adds only the parentheses that keep the order
/// of operations, and with it the rounding.
struct Formula {
    enum class Binding { Sum, Product, Sign, Power, Atom };

    std::string text;
    Binding binding = Binding::Atom;
    bool is_uniform = false;       ///< The same at every position.
    std::optional<double> number;  ///< Set if the text is a single number.

    [[nodiscard]] static Formula of_number(double number);
    [[nodiscard]] static Formula call(std::string_view function,
                                      const std::vector<Formula>& arguments);

    /// A number if it is one, else its text.
    [[nodiscard]] Property to_property() const;
};

[[nodiscard]] Formula operator+(const Formula& a, const Formula& b);
[[nodiscard]] Formula operator-(const Formula& a, const Formula& b);
[[nodiscard]] Formula operator*(const Formula& a, const Formula& b);
[[nodiscard]] Formula operator/(const Formula& a, const Formula& b);
[[nodiscard]] Formula operator-(const Formula& a);
[[nodiscard]] Formula power(const Formula& base, const Formula& exponent);

}  // namespace karst::godot
