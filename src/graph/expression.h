#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graph/formulas.h"

namespace karst {

/// An operator or a function of the expression language.
struct Operator {
    std::string_view name;
    std::size_t arity;
    formulas::Value (*apply)(const formulas::Value* arguments);
};

/// One step of an expression in postfix order: an operation if that is set, else a name if that is
/// not empty, else a number.
struct Term {
    const Operator* operation = nullptr;
    std::string name;
    std::string output;  ///< What follows the dot in `unit.len`.
    double number = 0;
};

/// Throws `Error`, with the cause and its column.
[[nodiscard]] std::vector<Term> parse_expression(std::string_view text);

}  // namespace karst
