#include "karst/expr.h"

#include <fmt/core.h>

#include <unordered_map>
#include <utility>
#include <vector>

#include "karst/error.h"

namespace karst::expr {

struct Expr::Source {
    std::string type;
    std::map<std::string, Expr> inputs;
    Properties settings;

    /// Takes a long chain apart link by link, where plain destructors would overflow the stack.
    ~Source() {
        std::vector<std::shared_ptr<Source>> orphans;
        const auto adopt = [&](Source& parent) {
            for (auto& input : parent.inputs) orphans.push_back(std::move(input.second.source_));
        };
        for (adopt(*this); !orphans.empty();) {
            const std::shared_ptr<Source> orphan = std::move(orphans.back());
            orphans.pop_back();
            if (orphan.use_count() == 1) adopt(*orphan);
        }
    }
};

Expr::Expr(double number) : leaf_(number) {}

Expr::Expr(Coordinate coordinate) : leaf_(std::string(1, coordinate.name)) {}

Expr::Expr(std::string type, const std::map<std::string, Expr>& inputs, Properties settings)
    : source_(std::make_shared<Source>()), leaf_(std::string()) {
    source_->type = std::move(type);
    source_->inputs = inputs;
    source_->settings = std::move(settings);
}

Expr Expr::output(std::string name) const {
    if (!source_) throw Error(fmt::format("only a node can have an output \"{}\"", name));
    Expr other = *this;
    other.leaf_ = std::move(name);
    return other;
}

Expr parameter(std::string name) {
    Expr named = 0;
    named.leaf_ = std::move(name);
    return named;
}

/// Turns expressions into named nodes, each after its inputs.
class GraphWriter {
public:
    void add(const Expr& root) {
        roots_.push_back(root);  // Keeps the addresses in `names_` from being reused.
        for (std::vector<const Expr::Source*> open = {root.source_.get()}; !open.empty();) {
            const Expr::Source& source = *open.back();
            const std::size_t waiting = open.size();
            for (const auto& [port, input] : source.inputs) {
                if (input.source_ && !names_.contains(input.source_.get()))
                    open.push_back(input.source_.get());
            }
            if (open.size() > waiting) continue;
            open.pop_back();
            if (!names_.contains(&source)) write(source);
        }
    }

    Graph graph;

private:
    void write(const Expr::Source& source) {
        Node node{fmt::format("{}_{}", source.type, graph.nodes.size()), source.type,
                  source.settings};
        for (const auto& [port, input] : source.inputs)
            node.properties.insert_or_assign(port, reference(input));
        names_.emplace(&source, node.name);
        graph.nodes.push_back(std::move(node));
    }

    [[nodiscard]] Property reference(const Expr& input) const {
        if (!input.source_) return input.leaf_;
        const auto& output = std::get<std::string>(input.leaf_);
        return names_.at(input.source_.get()) + (output.empty() ? "" : "." + output);
    }

    std::vector<Expr> roots_;
    std::unordered_map<const Expr::Source*, std::string> names_;
};

Graph make_graph(const Outputs& outputs) {
    GraphWriter writer;
    if (outputs.sdf) writer.add({"OutputSDF", {{"sdf", *outputs.sdf}}});
    if (outputs.type) writer.add({"OutputType", {{"type", *outputs.type}}});
    if (outputs.material) writer.add({"OutputSingleTexture", {{"index", *outputs.material}}});
    for (const auto& [layer, weight] : outputs.weights) {
        writer.add({"OutputWeight", {{"weight", weight}, {"layer", layer}}});
    }
    return std::move(writer.graph);
}

Expr operator+(const Expr& a, const Expr& b) { return {"Add", {{"a", a}, {"b", b}}}; }
Expr operator-(const Expr& a, const Expr& b) { return {"Subtract", {{"a", a}, {"b", b}}}; }
Expr operator*(const Expr& a, const Expr& b) { return {"Multiply", {{"a", a}, {"b", b}}}; }
Expr operator/(const Expr& a, const Expr& b) { return {"Divide", {{"a", a}, {"b", b}}}; }
Expr operator-(const Expr& a) { return 0 - a; }

Expr min(const Expr& a, const Expr& b) { return {"Min", {{"a", a}, {"b", b}}}; }
Expr max(const Expr& a, const Expr& b) { return {"Max", {{"a", a}, {"b", b}}}; }
Expr abs(const Expr& a) { return {"Abs", {{"x", a}}}; }
Expr sqrt(const Expr& a) { return {"Sqrt", {{"x", a}}}; }
Expr floor(const Expr& a) { return {"Floor", {{"x", a}}}; }
Expr fract(const Expr& a) { return {"Fract", {{"x", a}}}; }
Expr sin(const Expr& a) { return {"Sin", {{"x", a}}}; }
Expr cos(const Expr& a) {
    return {"Expression", {{"a", a}}, {{"expression", std::string("cos(a)")}}};
}
Expr pow(const Expr& a, const Expr& power) { return {"Pow", {{"x", a}, {"p", power}}}; }
Expr stepify(const Expr& a, const Expr& step) { return {"Stepify", {{"x", a}, {"step", step}}}; }
Expr wrap(const Expr& a, const Expr& length) { return {"Wrap", {{"x", a}, {"length", length}}}; }

Expr clamp(const Expr& a, const Expr& low, const Expr& high) {
    return {"Clamp", {{"x", a}, {"min", low}, {"max", high}}};
}

Expr lerp(const Expr& a, const Expr& b, const Expr& ratio) {
    return {"Mix", {{"a", a}, {"b", b}, {"ratio", ratio}}};
}

Expr smoothstep(double edge0, double edge1, const Expr& a) {
    return {"Smoothstep", {{"x", a}, {"edge0", edge0}, {"edge1", edge1}}};
}

Expr select(const Expr& a, const Expr& b, const Expr& t, double threshold) {
    return {"Select", {{"a", a}, {"b", b}, {"t", t}, {"threshold", threshold}}};
}

Expr length(const Expr& a, const Expr& b, const Expr& c) {
    return {"Distance3D", {{"x1", a}, {"y1", b}, {"z1", c}}};
}

Expr smooth_union(const Expr& a, const Expr& b, double smoothness) {
    return {"SdfSmoothUnion", {{"a", a}, {"b", b}, {"smoothness", smoothness}}};
}

Expr smooth_subtract(const Expr& a, const Expr& cut, double smoothness) {
    return {"SdfSmoothSubtract", {{"a", a}, {"b", cut}, {"smoothness", smoothness}}};
}

Expr noise2d(const Expr& u, const Expr& v, const NoiseSettings& settings) {
    return {"FastNoise2D", {{"x", u}, {"y", v}}, {{"noise", settings}}};
}

Expr noise3d(const Expr& u, const Expr& v, const Expr& w, const NoiseSettings& settings) {
    return {"FastNoise3D", {{"x", u}, {"y", v}, {"z", w}}, {{"noise", settings}}};
}

Expr curve(const Expr& a, Curve curve) {
    return {"Curve", {{"x", a}}, {{"curve", std::move(curve)}}};
}

Expr image(const Expr& u, const Expr& v, Image image) {
    return {"Image",
            {{"x", u}, {"y", v}},
            {{"image", std::move(image)}, {"filter", std::string("Bilinear")}}};
}

}  // namespace karst::expr
