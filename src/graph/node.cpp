#include "graph/node.h"

#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "base/text.h"
#include "karst/error.h"

namespace karst {

double NodeContext::number(std::string_view name) const {
    // A literal keeps every digit: a seed does not fit in a float.
    if (const double* literal = std::get_if<double>(&property(name))) return *literal;
    if (const auto folded = (*this)[name].constant()) return *folded;
    throw Error(
        fmt::format("\"{}\" must be the same everywhere, but it depends on the position", name));
}

int NodeContext::integer(std::string_view name, int lowest, int highest) const {
    const double value = number(name);
    if (value != std::floor(value) || value < lowest || value > highest) {
        throw Error(fmt::format("\"{}\" must be a whole number from {} to {}, not {}", name, lowest,
                                highest, value));
    }
    return static_cast<int>(value);
}

std::int32_t NodeContext::seed() const {
    using Limits = std::numeric_limits<std::int32_t>;
    return with_world_seed(integer("seed", Limits::min(), Limits::max()));
}

std::int32_t NodeContext::with_world_seed(std::int32_t own) const {
    return static_cast<std::int32_t>(static_cast<std::uint32_t>(own) +
                                     static_cast<std::uint32_t>(compilation_.world.seed));
}

const Property& NodeContext::property(std::string_view name) const {
    if (const auto own = node_.properties.find(name); own != node_.properties.end()) {
        return own->second;
    }
    const std::optional<Property>& fallback = type_.find(name)->fallback;
    if (!fallback) throw Error(fmt::format("\"{}\" is missing", name));
    return *fallback;
}

bool NodeContext::chose(std::string_view name, std::string_view choice) const {
    return equals_ignoring_case(get<std::string>(name), choice);
}

Values NodeContext::call(KernelCache::Key key, const std::function<KernelPtr()>& make,
                         const Values& args, int results) const {
    const KernelPtr kernel =
        compilation_.kernels.get(std::move(key), compilation_.earlier_kernels, make);
    std::vector<ValueId> ids;
    for (const Value& arg : args) ids.push_back(arg.id);
    const auto outputs = compilation_.builder.call(*kernel, ids, results);
    Values values;
    for (int i = 0; i < results; ++i) values.push_back({&compilation_.builder, outputs[i]});
    return values;
}

}  // namespace karst
