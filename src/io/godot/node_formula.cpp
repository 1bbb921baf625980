#include "io/godot/node_formula.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "io/godot/arithmetic.h"

namespace karst::godot {
namespace {

Formula zero() { return Formula::of_number(0); }
Formula square(const Formula& a) { return power(a, Formula::of_number(2)); }
Formula root(const Formula& a) { return Formula::call("sqrt", {a}); }
Formula larger(const Formula& a, const Formula& b) { return Formula::call("max", {a, b}); }
Formula smaller(const Formula& a, const Formula& b) { return Formula::call("min", {a, b}); }

bool has_wired_size(const SourceNode& node) {
    const auto is_wired_size = [](const Port& port) { return !port.takes_wire && port.wire; };
    return std::ranges::any_of(node.ports, is_wired_size);
}

/// `in` is in port order.
std::optional<Formula> arithmetic(const SourceNode& node, const std::vector<Formula>& in) {
    constexpr auto kCalls = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"Min", "min"},
        {"Max", "max"},
        {"Sin", "sin"},
        {"Floor", "floor"},
        {"Abs", "abs"},
        {"Sqrt", "sqrt"},
        {"Fract", "fract"},
        {"Stepify", "stepify"},
        {"Wrap", "wrap"},
        {"Clamp", "clamp"},
        {"ClampC", "clamp"},
        {"Mix", "lerp"},
    });
    for (const auto& [type, function] : kCalls) {
        if (node.is(type)) return Formula::call(function, in);
    }
    if (node.is("Constant") || node.is("Relay")) return in[0];
    if (node.is("Add")) return in[0] + in[1];
    if (node.is("Subtract") || node.is("SdfPlane")) return in[0] - in[1];
    if (node.is("Multiply")) return in[0].text == in[1].text ? square(in[0]) : in[0] * in[1];
    if (node.is("Divide")) return voxel_divide(in[0], in[1]);
    if (node.is("Pow")) return power(in[0], in[1]);
    if (node.is("Powi")) return voxel_powi(in[0], node.ports[1].stored);
    return std::nullopt;
}

/// A Remap from a range of no width, which gives 0 today, is a steep slope in Godot 3.
std::optional<Formula> godot3_remap(const Arguments& in) {
    const double from = in.at("min0").number.value_or(0);
    const double to = in.at("max0").number.value_or(0);
    if (std::abs(to - from) >= 1e-5 * std::max(1.0, std::abs(to))) return std::nullopt;
    const Formula slope = Formula::of_number(999999) * (in.at("max1") - in.at("min1"));
    return slope * in.at("x") + (in.at("min1") - slope * in.at("min0"));
}

/// A box or torus whose sizes come by wire, which Karst's nodes take only as settings.
Formula shape(const SourceNode& node, const std::vector<Formula>& in) {
    if (node.is("SdfTorus")) {
        const Formula from_ring = root(square(in[0]) + square(in[2])) - in[3];
        return root(square(from_ring) + square(in[1])) - in[4];
    }
    std::array<Formula, 3> beyond;
    Formula outside = zero();
    for (std::size_t axis = 0; axis < 3; ++axis) {
        beyond[axis] = Formula::call("abs", {in[axis]}) - in[3 + axis];
        outside = outside + square(larger(beyond[axis], zero()));
    }
    return smaller(larger(beyond[0], larger(beyond[1], beyond[2])), zero()) + root(outside);
}

Formula expression(const SourceNode& node, const Arguments& in) {
    const Value* text = node.data->find("expression");
    if (text == nullptr) return zero();
    return voxel_expression(text->as_text(), [&](std::string_view name) {
        const auto port = std::ranges::find(node.ports, name, &Port::name);
        if (port == node.ports.end())
            throw Error(in_quotes(name) + " is not among the dynamic_inputs");
        return port->wire ? std::optional(in.at(port->name)) : std::nullopt;
    });
}

}  // namespace

std::optional<Formula> node_formula(const SourceNode& node, const Arguments& arguments,
                                    bool is_godot3) {
    if (node.is("Expression")) return expression(node, arguments);
    std::vector<Formula> in_order;
    in_order.reserve(node.ports.size());
    for (const Port& port : node.ports) in_order.push_back(arguments.at(port.name));
    if (has_wired_size(node)) return shape(node, in_order);
    if (is_godot3 && node.is("Remap")) return godot3_remap(arguments);
    return arithmetic(node, in_order);
}

void adapt_arguments(const SourceNode& node, Arguments& arguments) {
    if (node.is("Select") && !arguments.at("threshold").number) {
        arguments.at("t") = arguments.at("t") - std::exchange(arguments.at("threshold"), zero());
    }
}

bool repeats_arguments(const SourceNode& node) {
    return node.is("Expression") || has_wired_size(node);
}

}  // namespace karst::godot
