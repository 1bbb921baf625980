#include <algorithm>
#include <cmath>

#include "graph/node.h"
#include "graph/sources.h"

namespace karst {
namespace {

using namespace declare;

/// Voxel Tools' test for a range of no width.
bool nearly_equal(double a, double b) {
    return std::abs(a - b) < 1e-5 * std::max(1.0, std::abs(a));
}

Values remap(Context c) {
    const double from = c.number("min0");
    const double to = c.number("max0");
    if (nearly_equal(to, from)) return {c["x"].number(0)};
    const Value scale = (c["max1"] - c["min1"]) / (c["max0"] - c["min0"]);
    return {scale * c["x"] + (c["min1"] - scale * c["min0"])};
}

Values smoothstep(Context c) {
    if (nearly_equal(c.number("edge0"), c.number("edge1"))) return {c["edge0"]};
    return {apply(Op::Hermite, (c["x"] - c["edge0"]) / (c["edge1"] - c["edge0"]))};
}

Values normalize(Context c) {
    const Value x = c["x"], y = c["y"], z = c["z"];
    const Value size = length(x, y, z);
    return {apply(Op::Unit, x, y, z, size), apply(Op::Unit, y, x, z, size),
            apply(Op::Unit, z, x, y, size), size};
}

Values clamped(Context c) { return {clamp(c["x"], c["min"], c["max"])}; }

Definitions arithmetic() {
    const List a_b = {input("a"), input("b")};
    const List x = {input("x")};
    return {
        {simple("Add", "Math", "a + b.", a_b),
         [](Context c) -> Values { return {c["a"] + c["b"]}; }},
        {simple("Subtract", "Math", "a - b.", a_b),
         [](Context c) -> Values { return {c["a"] - c["b"]}; }},
        {simple("Multiply", "Math", "a times b.", a_b),
         [](Context c) -> Values { return {c["a"] * c["b"]}; }},
        {simple("Divide", "Math", "a / b, or 0 where b is 0.", {input("a"), input("b", 1)}),
         [](Context c) -> Values { return {c["a"] / c["b"]}; }},
        {simple("Min", "Math", "The smaller of a and b.", a_b),
         [](Context c) -> Values { return {min(c["a"], c["b"])}; }},
        {simple("Max", "Math", "The larger of a and b.", a_b),
         [](Context c) -> Values { return {max(c["a"], c["b"])}; }},
        {simple("Sin", "Math", "The sine of x, in radians.", x),
         [](Context c) -> Values { return {sin(c["x"])}; }},
        {simple("Floor", "Math", "x rounded down.", x),
         [](Context c) -> Values { return {floor(c["x"])}; }},
        {simple("Abs", "Math", "x without its sign.", x),
         [](Context c) -> Values { return {abs(c["x"])}; }},
        {simple("Sqrt", "Math", "The square root, or 0 for a negative x.", x),
         [](Context c) -> Values { return {sqrt(c["x"])}; }},
        {simple("Fract", "Math", "x - floor(x).", x),
         [](Context c) -> Values { return {fract(c["x"])}; }},
        {simple("Pow", "Math", "x to the power p, or 0 where that has no value.",
                {input("x"), input("p", 2)}),
         [](Context c) -> Values { return {pow(c["x"], c["p"])}; }},
        {simple("Powi", "Math", "x to a whole power of 0 or more.",
                {input("x"), integer("power", 2)}),
         [](Context c) -> Values { return {powi(c["x"], c.integer("power", 0, 1 << 30))}; }},
    };
}

Definitions conversions() {
    return {
        {simple("Stepify", "Convert", "The multiple of step nearest to x.",
                {input("x"), input("step", 1)}),
         [](Context c) -> Values { return {stepify(c["x"], c["step"])}; }},
        {simple("Wrap", "Convert", "x wrapped into 0..length.", {input("x"), input("length", 1)}),
         [](Context c) -> Values { return {wrap(c["x"], c["length"])}; }},
        {simple("Clamp", "Convert", "x held between min and max.",
                {input("x"), input("min", -1), input("max", 1)}),
         clamped},
        {simple("ClampC", "Convert", "Clamp with constant limits.",
                {input("x"), number("min", -1), number("max", 1)}),
         clamped},
        {simple("Mix", "Convert", "a at ratio 0, b at ratio 1; not clamped.",
                {input("a"), input("b"), input("ratio")}),
         [](Context c) -> Values { return {lerp(c["a"], c["b"], c["ratio"])}; }},
        {simple("Remap", "Convert", "Maps min0..max0 onto min1..max1; not clamped.",
                {input("x"), number("min0", -1), number("max0", 1), number("min1", -1),
                 number("max1", 1)}),
         remap},
        {simple("Smoothstep", "Convert", "A smooth step from 0 at edge0 to 1 at edge1.",
                {input("x"), number("edge0", 0), number("edge1", 1)}),
         smoothstep},
        {simple("Select", "Convert", "a where t is below the threshold, else b.",
                {input("a"), input("b"), input("t"), number("threshold", 0)}),
         [](Context c) -> Values { return {if_less(c["t"], c["threshold"], c["a"], c["b"])}; }},
        {simple("Curve", "Convert", "The curve's value at x.",
                {input("x"), {"curve", PropertyKind::Curve}}),
         [](Context c) -> Values { return {sample_curve(c, c.get<Curve>("curve"), c["x"])}; }},
    };
}

Definitions vectors() {
    return {
        {simple("Distance2D", "Vector", "The distance between two points of a plane.",
                {input("x0"), input("y0"), coordinate("x1", "x"), coordinate("y1", "z")}),
         [](Context c) -> Values { return {length(c["x1"] - c["x0"], c["y1"] - c["y0"])}; }},
        {simple("Distance3D", "Vector", "The distance between two points.",
                {input("x0"), input("y0"), input("z0"), coordinate("x1", "x"),
                 coordinate("y1", "y"), coordinate("z1", "z")}),
         [](Context c) -> Values {
             return {length(c["x1"] - c["x0"], c["y1"] - c["y0"], c["z1"] - c["z0"])};
         }},
        {{"Normalize",
          "Vector",
          "A vector's direction and length; zeros for a zero vector.",
          xyz({}),
          {"nx", "ny", "nz", "len"}},
         normalize},
    };
}

}  // namespace

Definitions math_nodes() { return concatenate({arithmetic(), conversions(), vectors()}); }

}  // namespace karst
