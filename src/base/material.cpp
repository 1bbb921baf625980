#include "karst/material.h"

#include <fmt/core.h>

#include <limits>
#include <utility>

#include "karst/error.h"

namespace karst {
namespace {

constexpr std::size_t kHighestIndex = 65535;

void validate(std::size_t index, const Material& material) {
    const auto require = [&](bool holds, std::string_view rule, double value) {
        if (holds) return;
        const std::string name = material.name.empty() ? "" : " (" + material.name + ")";
        throw Error(fmt::format("material {}{}: {}, not {}", index, name, rule, value));
    };
    const auto is_within = [](double value, double high) { return value >= 0 && value <= high; };
    constexpr double kLargest = std::numeric_limits<float>::max();
    for (int channel = 0; channel < 3; ++channel) {
        const double color = material.base_color[channel];
        const double glow = material.emissive[channel];
        require(is_within(color, 1), "base_color must be from 0 to 1", color);
        require(is_within(glow, kLargest), "emissive must be 0 or more", glow);
    }
    require(is_within(material.roughness, 1), "roughness must be from 0 to 1", material.roughness);
    require(is_within(material.metallic, 1), "metallic must be from 0 to 1", material.metallic);
    require(material.texture_size >= 1e-6 && material.texture_size <= kLargest,
            "texture_size must be positive", material.texture_size);
}

}  // namespace

std::size_t MaterialRegistry::add(Material material) {
    const std::size_t index = materials_.size();
    set(index, std::move(material));
    return index;
}

void MaterialRegistry::set(std::size_t index, Material material) {
    if (index > kHighestIndex) {
        throw Error(fmt::format("material {}: the highest index is {}", index, kHighestIndex));
    }
    validate(index, material);
    if (index >= materials_.size()) materials_.resize(index + 1);
    materials_[index] = std::move(material);
}

const Material& MaterialRegistry::operator[](std::size_t index) const {
    static const Material grey;
    return index < materials_.size() ? materials_[index] : grey;
}

std::optional<std::size_t> MaterialRegistry::find(std::string_view name) const {
    for (std::size_t index = 0; index < materials_.size(); ++index) {
        if (!name.empty() && materials_[index].name == name) return index;
    }
    return std::nullopt;
}

}  // namespace karst
