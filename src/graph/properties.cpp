#include "graph/properties.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "karst/error.h"

namespace karst {
namespace {

template <class... Types>
void require(std::string_view name, const Property& value, std::string_view description) {
    if (!(std::holds_alternative<Types>(value) || ...)) {
        throw Error(fmt::format("\"{}\" must be {}", name, description));
    }
}

void check_choice(const PropertyType& type, const Property& value) {
    const std::string choices = fmt::format("one of {}", fmt::join(type.choices, ", "));
    require<std::string>(type.name, value, choices);
    const auto& given = std::get<std::string>(value);
    const auto matches = [&](std::string_view choice) {
        return equals_ignoring_case(choice, given);
    };
    if (std::ranges::none_of(type.choices, matches)) {
        throw Error(fmt::format("\"{}\" must be {}, not \"{}\"", type.name, choices, given));
    }
}

void check_kind(const PropertyType& type, const Property& value) {
    const std::string_view name = type.name;
    switch (type.kind) {
        case PropertyKind::Flag: return require<bool>(name, value, "true or false");
        case PropertyKind::Choice: return check_choice(type, value);
        case PropertyKind::Text: return require<std::string>(name, value, "text");
        case PropertyKind::Pair: return require<Vec2>(name, value, "a pair of numbers");
        case PropertyKind::Warp: return require<WarpSettings>(name, value, "warp settings");
        case PropertyKind::Curve: return require<Curve>(name, value, "a curve");
        case PropertyKind::Image: return require<Image>(name, value, "an image");
        case PropertyKind::Noise:
            return require<NoiseSettings, OpenSimplexSettings, FastNoise2Settings>(
                name, value, "noise settings");
        default: require<double, std::string>(name, value, "a number or an expression");
    }
    if (const double* number = std::get_if<double>(&value);
        number != nullptr && !std::isfinite(*number)) {
        throw Error(fmt::format("\"{}\" must be finite, not {}", name, *number));
    }
}

}  // namespace

void check_properties(const Node& node, const NodeType& type) {
    for (const auto& [name, value] : node.properties) {
        if (const PropertyType* known = type.find(name)) {
            check_kind(*known, value);
        } else if (type.has_dynamic_inputs) {
            check_kind({name, PropertyKind::Input}, value);
        } else {
            std::vector<std::string_view> names;
            names.reserve(type.properties.size());
            for (const PropertyType& property : type.properties) names.push_back(property.name);
            throw Error(fmt::format("{} has no property \"{}\"{}", type.name, name,
                                    suggestion(name, names)));
        }
    }
}

}  // namespace karst
