#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "karst/graph.h"

/// Builds graphs in C++:
///
///     using namespace karst::expr;
///     karst::Graph hills = make_graph({.sdf = y - 60 * noise2d(x, z, settings)});
namespace karst::expr {

struct Coordinate {
    char name;
};

inline constexpr Coordinate x{'x'};
inline constexpr Coordinate y{'y'};
inline constexpr Coordinate z{'z'};

/// A value at every position. Immutable and cheap to copy; one that is used twice is one node.
class Expr {
public:
    Expr(double number);
    Expr(Coordinate coordinate);

    /// Any node of `node_types()`. Names are checked when a `Field` is made.
    Expr(std::string type, const std::map<std::string, Expr>& inputs, Properties settings = {});

    /// Another output of this node, such as "len".
    [[nodiscard]] Expr output(std::string name) const;

private:
    friend class GraphWriter;
    friend Expr parameter(std::string name);
    struct Source;

    std::shared_ptr<Source> source_;  ///< Null for a number or a name.
    Property leaf_;                   ///< That number or name; for a node, its output's name.
};

/// An entry of `World::parameters`, which `Field::with_parameter` can change.
[[nodiscard]] Expr parameter(std::string name);

[[nodiscard]] Expr operator+(const Expr& a, const Expr& b);
[[nodiscard]] Expr operator-(const Expr& a, const Expr& b);
[[nodiscard]] Expr operator*(const Expr& a, const Expr& b);
[[nodiscard]] Expr operator/(const Expr& a, const Expr& b);
[[nodiscard]] Expr operator-(const Expr& a);

[[nodiscard]] Expr min(const Expr& a, const Expr& b);
[[nodiscard]] Expr max(const Expr& a, const Expr& b);
[[nodiscard]] Expr abs(const Expr& a);
[[nodiscard]] Expr sqrt(const Expr& a);
[[nodiscard]] Expr floor(const Expr& a);
[[nodiscard]] Expr fract(const Expr& a);
[[nodiscard]] Expr sin(const Expr& a);
[[nodiscard]] Expr cos(const Expr& a);
[[nodiscard]] Expr pow(const Expr& a, const Expr& power);
[[nodiscard]] Expr stepify(const Expr& a, const Expr& step);
[[nodiscard]] Expr wrap(const Expr& a, const Expr& length);
[[nodiscard]] Expr clamp(const Expr& a, const Expr& low, const Expr& high);
[[nodiscard]] Expr lerp(const Expr& a, const Expr& b, const Expr& ratio);
[[nodiscard]] Expr smoothstep(double edge0, double edge1, const Expr& a);
/// `a` where `t` is below the threshold, else `b`.
[[nodiscard]] Expr select(const Expr& a, const Expr& b, const Expr& t, double threshold = 0);
[[nodiscard]] Expr length(const Expr& a, const Expr& b, const Expr& c = 0);
[[nodiscard]] Expr smooth_union(const Expr& a, const Expr& b, double smoothness);
[[nodiscard]] Expr smooth_subtract(const Expr& a, const Expr& cut, double smoothness);

[[nodiscard]] Expr noise2d(const Expr& u, const Expr& v, const NoiseSettings& settings = {});
[[nodiscard]] Expr noise3d(const Expr& u, const Expr& v, const Expr& w,
                           const NoiseSettings& settings = {});
[[nodiscard]] Expr curve(const Expr& a, Curve curve);
/// Bilinear and repeating, one pixel to a unit.
[[nodiscard]] Expr image(const Expr& u, const Expr& v, Image image);

/// What a graph writes. It needs `sdf` or `type`, and may have `material` or `weights`.
struct Outputs {
    std::optional<Expr> sdf;
    std::optional<Expr> type;
    std::optional<Expr> material;
    std::map<int, Expr> weights;  ///< By material, 0 to 15.
};

[[nodiscard]] Graph make_graph(const Outputs& outputs);

}  // namespace karst::expr
