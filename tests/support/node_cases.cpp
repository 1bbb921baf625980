#include "support/node_cases.h"

#include <cmath>
#include <numbers>

namespace karst::testing {
namespace {

using namespace std::string_literals;

Image ramp() { return {4, 2, {0, 1, 2, 3, 10, 11, 12, 13}}; }

std::vector<NodeCase> math_cases() {
    return {
        {"Add", {{"a", "x"s}, {"b", 2.0}}, 5},
        {"Subtract", {{"a", "x"s}, {"b", "z"s}}, -9},
        {"Multiply", {{"a", "x"s}, {"b", "y"s}}, 12},
        {"Divide", {{"a", "x"s}, {"b", "y"s}}, 0.75},
        {"Divide", {{"a", "x"s}, {"b", "y - 4"s}}, 0},
        {"Divide", {{"a", "x"s}}, 3},
        {"Min", {{"a", "x"s}}, 0},
        {"Max", {{"a", "x"s}, {"b", "y"s}}, 4},
        {"Sin", {{"x", "x"s}}, std::sin(3)},
        {"Floor", {{"x", "-x / 2"s}}, -2},
        {"Abs", {{"x", "-x"s}}, 3},
        {"Sqrt", {{"x", "y"s}}, 2},
        {"Sqrt", {{"x", "-y"s}}, 0},
        {"Fract", {{"x", "-x / y"s}}, 0.25},
        {"Stepify", {{"x", "z"s}, {"step", 5.0}}, 10},
        {"Stepify", {{"x", "x / 2"s}, {"step", "y - 4"s}}, 1.5},
        {"Wrap", {{"x", "-z"s}, {"length", 5.0}}, 3},
        {"Wrap", {{"x", "z"s}, {"length", -5.0}}, -3},
        {"Wrap", {{"x", "z"s}, {"length", 0.0}}, 0},
        {"Pow", {{"x", "x"s}}, 9},
        {"Pow", {{"x", "y"s}, {"p", -1.5}}, 0.125},
        {"Pow", {{"x", "-y"s}, {"p", "x"s}}, -64},
        {"Powi", {{"x", "x"s}, {"power", 5.0}}, 243},
        {"Powi", {{"x", "x"s}, {"power", 0.0}}, 1},
        {"Clamp", {{"x", "x"s}}, 1},
        {"Clamp", {{"x", "x"s}, {"min", "z"s}, {"max", "y"s}}, 4},
        {"ClampC", {{"x", "-x"s}, {"min", -2.0}}, -2},
        {"Mix", {{"a", "x"s}, {"b", "y"s}, {"ratio", 2.0}}, 5},
        {"Remap", {{"x", "x"s}, {"min1", 10.0}, {"max1", 20.0}}, 30},
        {"Remap", {{"x", "x"s}, {"min0", 1.0}}, 0},
        {"Smoothstep", {{"x", "x"s}, {"edge0", 4.0}, {"edge1", 0.0}}, 0.15625},
        {"Smoothstep", {{"x", "x"s}, {"edge0", 7.0}, {"edge1", 7.0}}, 7},
        {"Select", {{"a", 1.0}, {"b", 2.0}, {"t", "x"s}, {"threshold", 3.0}}, 2},
        {"Select", {{"a", 1.0}, {"b", 2.0}, {"t", "-x"s}}, 1},
        {"Curve", {{"x", "x / z"s}, {"curve", Curve{{{0, 0}, {1, 1}}, 5}}}, 0.15625},
        {"Curve", {{"x", "x / 8"s}, {"curve", Curve{{{0, 0}, {1, 1}}, 5}}}, (0.15625 + 0.5) / 2},
        {"Curve", {{"x", "z"s}, {"curve", Curve{{{0, 0}, {1, 7}}}}}, 7},
        {"Curve", {{"curve", Curve{}}}, 0},
    };
}

std::vector<NodeCase> other_cases() {
    const double u = 0.5 - std::atan2(12, 3) / (2 * std::numbers::pi);
    const double v = 0.5 - (std::pow(4 / 13.0, 3) + 4 / 13.0) / 4;
    return {
        {"InputX", {}, 3},
        {"InputY", {}, 4},
        {"InputZ", {}, 12},
        {"InputSDF", {}, 500},
        {"Constant", {{"value", 2.5}}, 2.5},
        {"Relay", {{"in", "z"s}}, 12},
        {"Expression", {{"expression", "a * (x + y)"s}, {"a", "z"s}, {"x", 1.0}}, 60},
        {"Distance2D", {{"y0", 8.0}}, 5},
        {"Distance3D", {}, 13},
        {"Normalize", {}, 3 / 13.0},
        {"Normalize3D", {}, 12 / 13.0, "n.nz"},
        {"Normalize", {}, 13, "n.len"},
        {"SdfPlane", {{"height", 1.0}}, 3},
        {"SdfSphere", {}, 12},
        {"SdfBox", {{"size_x", 0.0}, {"size_z", 8.0}}, 5},
        {"SdfBox", {{"size_z", 14.0}}, -2},
        {"SdfTorus", {{"x", 5.0}}, 1},
        {"SdfSmoothUnion", {{"a", "x"s}, {"b", "y"s}, {"smoothness", 2.0}}, 2.875},
        {"SdfSmoothUnion", {{"a", "x"s}, {"b", "y"s}}, 3},
        {"SdfSmoothSubtract", {{"a", "x"s}, {"b", "-y"s}, {"smoothness", 2.0}}, 4.125},
        {"SdfSphereHeightmap", {{"image", ramp()}}, 3.0001 - (4 * u + 20 * v)},
        {"SdfSphereHeightmap", {{"image", ramp()}, {"factor", 0.1}}, 3.0001},
        {"Image", {{"image", ramp()}}, 3},
        {"Image2D", {{"image", ramp()}, {"x", -1.9}, {"y", "x"s}}, 13},
        {"Image",
         {{"image", ramp()}, {"filter", "Bilinear"s}, {"x", "x + 0.25"s}, {"y", -0.5}},
         7.25},
    };
}

}  // namespace

std::vector<NodeCase> node_cases() {
    std::vector<NodeCase> cases = math_cases();
    for (NodeCase& other : other_cases()) cases.push_back(std::move(other));
    return cases;
}

}  // namespace karst::testing
