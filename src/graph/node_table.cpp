#include <algorithm>
#include <utility>

#include "base/text.h"
#include "graph/node.h"
#include "graph/node_aliases.h"

namespace karst {
namespace {

/// Definitions, and their public halves in the same order.
struct Table {
    Table(std::initializer_list<Definitions> parts) : definitions(concatenate(parts)) {
        for (const NodeDefinition& definition : definitions) types.push_back(definition.type);
    }

    [[nodiscard]] const NodeType* find(std::string_view name) const {
        const auto found = std::ranges::find_if(
            types, [&](const NodeType& type) { return equals_ignoring_case(type.name, name); });
        return found == types.end() ? nullptr : &*found;
    }

    Definitions definitions;
    std::vector<NodeType> types;
};

const Table& nodes() {
    static const Table table{structure_nodes(), math_nodes(), shape_nodes(), noise_nodes()};
    return table;
}

const Table& generators() {
    static const Table table{builtin_generators()};
    return table;
}

}  // namespace

Definitions concatenate(std::initializer_list<Definitions> parts) {
    Definitions all;
    for (const Definitions& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
}

const PropertyType* NodeType::find(std::string_view property) const {
    const auto found = std::ranges::find(properties, property, &PropertyType::name);
    return found == properties.end() ? nullptr : &*found;
}

std::span<const NodeType> node_types() { return nodes().types; }
std::span<const NodeType> generator_types() { return generators().types; }

const NodeType* find_node_type(std::string_view name) {
    for (const auto& [alias, own] : kNodeAliases) {
        if (equals_ignoring_case(name, alias)) return nodes().find(own);
    }
    return nodes().find(name);
}

const NodeType* find_generator_type(std::string_view name) { return generators().find(name); }

const NodeDefinition& definition_of(const NodeType& type) {
    const Table& table = type.category == "Generator" ? generators() : nodes();
    return table.definitions[static_cast<std::size_t>(&type - table.types.data())];
}

}  // namespace karst
