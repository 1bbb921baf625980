#include <fmt/core.h>

#include "karst/node_types.h"
#include "support/support.h"

namespace karst::testing {
namespace {

/// Fills in nodes from the node table, so that a new type of node is tested without further work.
class GraphMaker {
public:
    explicit GraphMaker(std::uint64_t seed) : random_(seed) {}

    void add_node() {
        const NodeType* type = nullptr;
        while (type == nullptr || type->outputs.empty() || type->category == "Input" ||
               type->has_dynamic_inputs) {
            type = &node_types()[random_.below(static_cast<int>(node_types().size()))];
        }
        Node node{fmt::format("n{}", nodes.size()), std::string(type->name)};
        for (const PropertyType& property : type->properties) {
            if (auto value = property_of(property))
                node.properties.emplace(property.name, std::move(*value));
        }
        for (const std::string_view output : type->outputs)
            names_.push_back(fmt::format("{}.{}", node.name, output));
        nodes.push_back(std::move(node));
    }

    /// Mostly a recent value, so that chains grow deep.
    std::string operand() {
        const int count = static_cast<int>(names_.size());
        return names_[random_.below(3) == 0 ? random_.below(count) : count - 1 - random_.below(3)];
    }

    std::vector<Node> nodes;

private:
    template <class Enum>
    Enum one_of(int count) {
        return static_cast<Enum>(random_.below(count));
    }

    std::optional<Property> property_of(const PropertyType& property) {
        const bool is_coordinate =
            property.fallback && std::holds_alternative<std::string>(*property.fallback);
        switch (property.kind) {
            case PropertyKind::Input:
                if (is_coordinate && random_.below(4) != 0) return std::nullopt;
                return input();
            case PropertyKind::Number: return number(property.name);
            case PropertyKind::Integer: return 1.0 + random_.below(4);
            case PropertyKind::Choice: return std::string(property.choices[random_.below(2)]);
            case PropertyKind::Noise: return noise();
            case PropertyKind::Warp: return warp();
            case PropertyKind::Curve: return curve();
            case PropertyKind::Image: return image();
            default: return std::nullopt;
        }
    }

    Property input() {
        const int kind = random_.below(8);
        if (kind == 0) return random_.below(5) - 2.0;
        std::string name = operand();
        if (kind == 1) return fmt::format("{} * {}", name, random_.between(-20, 20));
        if (kind == 2) return fmt::format("{} / 8", name);
        if (kind == 3)
            return fmt::format("{}({}, {})", random_.below(2) == 0 ? "atan2" : "min", name,
                               "cos(x / 5)");
        return name;
    }

    double number(std::string_view name) {
        if (name == "jitter" || name == "gain" || name == "frequency")
            return random_.between(0.01, 0.6);
        if (name == "cell_size" || name == "lacunarity") return random_.between(2, 4);
        return random_.between(-3, 9);
    }

    WarpSettings warp() {
        return {.noise_type = one_of<WarpType>(3),
                .period = random_.between(8, 60),
                .amplitude = random_.between(1, 20),
                .fractal_type = one_of<WarpFractal>(3)};
    }

    Property noise() {
        const double period = random_.between(6, 80);
        const int kind = random_.below(6);
        if (kind == 0) return OpenSimplexSettings{.octaves = 2, .period = period};
        if (kind == 1) {
            return FastNoise2Settings{.noise_type = one_of<FastNoise2Settings::Type>(6),
                                      .period = period,
                                      .terrace_enabled = random_.below(2) == 0};
        }
        NoiseSettings settings{.noise_type = one_of<NoiseType>(6),
                               .seed = random_.below(100),
                               .period = period,
                               .fractal_type = one_of<FractalType>(4),
                               .fractal_octaves = 2,
                               .cellular_return_type = one_of<CellularReturn>(7)};
        if (kind == 2) settings.warp_noise = warp();
        return settings;
    }

    Curve curve() {
        Curve curve{.bake_resolution = 2 + random_.below(60), .min_x = -2, .max_x = 3};
        for (const double x : {-1.5, 0.0, 0.7, 2.5}) {
            curve.points.push_back(
                {x, random_.between(-4, 4), random_.between(-9, 9), random_.between(-9, 9)});
        }
        return curve;
    }

    Image image() {
        const int width = 1 + random_.below(40);
        const int height = 1 + random_.below(40);
        std::vector<float> pixels(static_cast<std::size_t>(width) * height);
        for (float& pixel : pixels) pixel = static_cast<float>(random_.between(0, 1));
        return {width, height, std::move(pixels)};
    }

    Random random_;
    std::vector<std::string> names_ = {"x", "z", "y"};
};

}  // namespace

World random_world(std::uint64_t seed, int size) {
    GraphMaker maker(seed);
    for (int i = 0; i < size; ++i) maker.add_node();
    const std::string first = maker.operand();
    const std::string second = maker.operand();
    const std::string sdf =
        fmt::format("y + clamp(3 * {} + n{} - {}, -20, 20)", first, size - 1, second);
    World world = world_of(sdf.c_str(), std::move(maker.nodes));
    world.precision = seed % 4 == 3 ? Precision::Double : Precision::Single;
    return world;
}

}  // namespace karst::testing
