#include "model/graph_editing.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <sstream>
#include <utility>

#include "karst/error.h"
#include "karst/inspect.h"

namespace karst::studio {
namespace {

bool holds_expression(const Node& node, std::string_view property) {
    const NodeType* const type = find_node_type(node.type);
    const PropertyType* const known = type != nullptr ? type->find(property) : nullptr;
    return known == nullptr || property == "expression" || known->kind == PropertyKind::Input ||
           known->kind == PropertyKind::Number || known->kind == PropertyKind::Integer;
}

/// The names that a property reads from outside its node. An `Expression`'s variables hide nodes.
std::vector<NameUse> uses_in(const Node& node, std::string_view property) {
    const auto value = node.properties.find(property);
    const auto* const text =
        value != node.properties.end() ? std::get_if<std::string>(&value->second) : nullptr;
    if (text == nullptr || !holds_expression(node, property)) return {};
    std::vector<NameUse> uses = names_in(*text);
    if (property == "expression")
        std::erase_if(uses, [&](const NameUse& use) { return node.properties.contains(use.name); });
    return uses;
}

using Replacement = std::function<std::optional<std::string>(const NameUse&)>;

/// Replaces uses of names, each with any output that follows it.
void rewrite(Node& node, const std::string& property, const Replacement& replacement) {
    const std::vector<NameUse> uses = uses_in(node, property);
    if (uses.empty()) return;
    auto& text = std::get<std::string>(node.properties.at(property));
    std::string result;
    std::size_t rest = 0;
    const auto offset_of = [&](std::string_view part) {
        return static_cast<std::size_t>(&part.front() - text.data());
    };
    for (const NameUse& use : uses) {
        const std::optional<std::string> other = replacement(use);
        if (!other) continue;
        const std::string_view last = use.output.empty() ? use.name : use.output;
        result.append(text, rest, offset_of(use.name) - rest).append(*other);
        rest = offset_of(last) + last.size();
    }
    text = result.append(text, rest);
}

void rename_uses(Nodes& nodes, const std::map<std::string, std::string, std::less<>>& names) {
    const Replacement renamed = [&](const NameUse& use) -> std::optional<std::string> {
        const auto found = names.find(use.name);
        if (found == names.end()) return std::nullopt;
        return use.output.empty() ? found->second : fmt::format("{}.{}", found->second, use.output);
    };
    for (Node& node : nodes) {
        for (const auto& [property, value] : node.properties) rewrite(node, property, renamed);
    }
}

bool is_name(std::string_view text) {
    const std::vector<NameUse> uses = names_in(text);
    return uses.size() == 1 && uses.front().name == text;
}

bool is_free(const Nodes& nodes, std::string_view name, const NameSet& taken) {
    return name != "x" && name != "y" && name != "z" && name != "pi" && !taken.contains(name) &&
           find_node(nodes, name) == nullptr;
}

std::string free_name(const Nodes& nodes, std::string stem, const NameSet& taken) {
    if (is_free(nodes, stem, taken)) return stem;
    const std::size_t end = stem.find_last_not_of("0123456789");
    if (end != std::string::npos && end > 0 && stem[end] == '_') stem.resize(end);
    for (int number = 2;; ++number) {
        std::string name = fmt::format("{}_{}", stem, number);
        if (is_free(nodes, name, taken)) return name;
    }
}

std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return result;
}

/// "FastNoise2D" gives "fast_noise2d".
std::string name_for(const NodeType& type) {
    std::string name;
    for (std::size_t i = 0; i < type.name.size(); ++i) {
        const bool starts_word =
            i > 0 && type.name[i] >= 'A' && type.name[i] <= 'Z' && type.name[i - 1] >= 'a';
        if (starts_word) name += '_';
        name += type.name[i];
    }
    return lower_case(name);
}

const Function* callee_of(const Node& node, const Graph& graph) {
    const auto name = node.properties.find("function");
    const auto* const text =
        name != node.properties.end() ? std::get_if<std::string>(&name->second) : nullptr;
    const auto found = text != nullptr ? graph.functions.find(*text) : graph.functions.end();
    return found != graph.functions.end() ? &found->second : nullptr;
}

bool reads_from(const std::vector<Wire>& wires, std::size_t reader, std::size_t source) {
    std::set<std::size_t> seen = {reader};
    for (std::vector<std::size_t> open = {reader}; !open.empty() && !seen.contains(source);) {
        const std::size_t node = open.back();
        open.pop_back();
        for (const Wire& wire : wires) {
            if (wire.to == node && seen.insert(wire.from).second) open.push_back(wire.from);
        }
    }
    return seen.contains(source);
}

}  // namespace

const Nodes* nodes_in(const Graph& graph, std::string_view function) {
    if (function.empty()) return &graph.nodes;
    const auto found = graph.functions.find(function);
    return found != graph.functions.end() ? &found->second.nodes : nullptr;
}

Nodes* nodes_in(Graph& graph, std::string_view function) {
    return const_cast<Nodes*>(nodes_in(std::as_const(graph), function));
}

const Node* find_node(const Nodes& nodes, std::string_view name) {
    const auto found = std::ranges::find(nodes, name, &Node::name);
    return found != nodes.end() ? &*found : nullptr;
}

Node* find_node(Nodes& nodes, std::string_view name) {
    return const_cast<Node*>(find_node(std::as_const(nodes), name));
}

std::vector<std::string> inputs_of(const Node& node, const Graph& graph) {
    std::vector<std::string> inputs;
    const auto add = [&](std::string_view name) {
        if (std::ranges::count(inputs, name) == 0) inputs.emplace_back(name);
    };
    if (const NodeType* const type = find_node_type(node.type)) {
        for (const PropertyType& property : type->properties) {
            if (property.kind == PropertyKind::Input || property.name == "expression")
                add(property.name);
        }
    }
    if (const Function* const callee = callee_of(node, graph)) {
        for (const char* const axis : {"x", "y", "z"}) add(axis);
        for (const Node& inner : callee->nodes) {
            if (find_node_type(inner.type) == find_node_type("CustomInput")) add(inner.name);
        }
    }
    const NodeType* const type = find_node_type(node.type);
    for (const auto& [name, value] : node.properties) {
        if (!uses_in(node, name).empty() || (type != nullptr && type->find(name) == nullptr))
            add(name);
    }
    return inputs;
}

std::vector<std::string> outputs_of(const Node& node, const Graph& graph) {
    std::vector<std::string> outputs;
    if (const Function* const callee = callee_of(node, graph)) {
        for (const Node& inner : callee->nodes) {
            const NodeType* const type = find_node_type(inner.type);
            if (type != nullptr && type->category == "Output") outputs.push_back(inner.name);
        }
    } else if (const NodeType* const type = find_node_type(node.type)) {
        outputs.assign(type->outputs.begin(), type->outputs.end());
    }
    return outputs;
}

std::string input_text(const Node& node, std::string_view input) {
    const NodeType* type = find_node_type(node.type);
    const PropertyType* const known = type != nullptr ? type->find(input) : nullptr;
    const auto given = node.properties.find(input);
    const Property* value = given != node.properties.end() ? &given->second : nullptr;
    if (value == nullptr && known != nullptr && known->fallback) value = &*known->fallback;
    if (const auto* const number = std::get_if<double>(value)) return fmt::format("{}", *number);
    const auto* const text = std::get_if<std::string>(value);
    return text != nullptr ? *text : std::string();
}

void set_input_text(Node& node, const std::string& input, std::string_view text) {
    std::istringstream stream{std::string(text)};
    double number = 0;
    const bool is_number = stream >> std::noskipws >> number && stream.eof();
    if (text.find_first_not_of(' ') == std::string_view::npos) {
        node.properties.erase(input);
    } else if (is_number && input != "expression") {
        node.properties[input] = number;
    } else {
        node.properties[input] = std::string(text);
    }
}

std::vector<Wire> wires_of(const Nodes& nodes, const Graph& graph) {
    std::map<std::string_view, std::size_t> positions;
    for (std::size_t i = 0; i < nodes.size(); ++i) positions.emplace(nodes[i].name, i);
    std::vector<Wire> wires;
    for (std::size_t to = 0; to < nodes.size(); ++to) {
        const auto first = static_cast<std::ptrdiff_t>(wires.size());
        for (const auto& [input, value] : nodes[to].properties) {
            for (const NameUse& use : uses_in(nodes[to], input)) {
                const auto source = positions.find(use.name);
                if (source == positions.end()) continue;
                const std::vector<std::string> outputs = outputs_of(nodes[source->second], graph);
                const auto output = static_cast<std::size_t>(
                    use.output.empty() ? 0
                                       : std::ranges::find(outputs, use.output) - outputs.begin());
                const Wire wire{source->second, output, to, input};
                if (output < outputs.size() &&
                    std::count(wires.begin() + first, wires.end(), wire) == 0)
                    wires.push_back(wire);
            }
        }
    }
    return wires;
}

std::vector<const NodeType*> search_types(std::string_view query, bool is_in_function) {
    const std::string wanted = lower_case(query);
    const auto rank_of = [&](const NodeType& type) {
        const std::string name = lower_case(type.name);
        const std::string about = lower_case(fmt::format("{} {}", type.category, type.summary));
        if (name == wanted) return 0;
        if (name.starts_with(wanted)) return 1;
        if (name.find(wanted) != std::string::npos) return 2;
        return about.find(wanted) != std::string::npos ? 3 : -1;
    };
    std::vector<const NodeType*> matches;
    for (int rank = 0; rank < 4; ++rank) {
        for (const NodeType& type : node_types()) {
            if (rank_of(type) == rank && (is_in_function || !type.name.starts_with("Custom")))
                matches.push_back(&type);
        }
    }
    return matches;
}

std::string add_node(Nodes& nodes, const NodeType& type, Vec2 position, const NameSet& taken) {
    Node node{free_name(nodes, name_for(type), taken), std::string(type.name), {}, position};
    for (const PropertyType& property : type.properties) {
        if (property.fallback) continue;
        const std::string name(property.name);
        if (property.kind == PropertyKind::Curve)
            node.properties[name] = Curve{{{0, 0, 1, 1}, {1, 1, 1, 1}}};
        if (property.kind == PropertyKind::Image) node.properties[name] = Image(1, 1, {0});
    }
    return nodes.emplace_back(std::move(node)).name;
}

void connect(Nodes& nodes, const Graph& graph, const Wire& wire) {
    const Node& source = nodes.at(wire.from);
    Node& target = nodes.at(wire.to);
    if (reads_from(wires_of(nodes, graph), wire.from, wire.to))
        throw Error(fmt::format("\"{}\" would then read itself", target.name));
    if (!is_name(source.name))
        throw Error(fmt::format("rename \"{}\" first: an expression cannot name it", source.name));
    const std::vector<std::string> outputs = outputs_of(source, graph);
    std::string text = source.name;
    if (outputs.size() > 1) text += "." + outputs.at(wire.output);
    const std::string before = input_text(target, wire.input);
    if (wire.input == "expression" && before != "0") text = before + " + " + text;
    target.properties[wire.input] = text;
}

void disconnect(Node& node, const std::string& input, const NameSet& sources) {
    const std::string before = input_text(node, input);
    rewrite(node, input, [&](const NameUse& use) {
        return sources.contains(use.name) ? std::optional<std::string>("0") : std::nullopt;
    });
    if (input_text(node, input) != "0" || before == "0") return;
    const NodeType* const type = find_node_type(node.type);
    const bool is_variable = type != nullptr && type->name == "Expression" && input != "expression";
    set_input_text(node, input, is_variable ? "0" : "");
}

void remove_nodes(Nodes& nodes, const NameSet& names) {
    std::erase_if(nodes, [&](const Node& node) { return names.contains(node.name); });
    for (Node& node : nodes) {
        for (const auto& [input, value] : Properties(node.properties))
            disconnect(node, input, names);
    }
}

void rename_node(Nodes& nodes, const std::string& name, const std::string& new_name,
                 const NameSet& taken) {
    Node* const node = find_node(nodes, name);
    if (node == nullptr || new_name == name) return;
    if (!is_name(new_name))
        throw Error("a name has letters, digits and _, and does not start with a digit");
    if (!is_free(nodes, new_name, taken)) throw Error(fmt::format("\"{}\" is taken", new_name));
    const bool can_be_read =
        find_node_type(node->type) == nullptr || find_node_type(node->type)->category != "Output";
    if (can_be_read) rename_uses(nodes, {{name, new_name}});
    node->name = new_name;
}

Nodes copy_nodes(const Nodes& nodes, const NameSet& names) {
    Nodes copies = nodes;
    std::erase_if(copies, [&](const Node& node) { return !names.contains(node.name); });
    return copies;
}

NameSet paste_nodes(Nodes& nodes, Nodes copies, Vec2 position, const NameSet& taken) {
    Vec2 corner{HUGE_VAL, HUGE_VAL};
    for (const Node& copy : copies) {
        const Vec2 at = copy.gui_position.value_or(Vec2{});
        corner = {std::min(corner.x, at.x), std::min(corner.y, at.y)};
    }
    NameSet reserved = taken, pasted;
    std::map<std::string, std::string, std::less<>> names;
    for (Node& copy : copies) {
        const Vec2 at = copy.gui_position.value_or(Vec2{});
        copy.gui_position = Vec2{position.x + at.x - corner.x, position.y + at.y - corner.y};
        const std::string name = free_name(nodes, copy.name, reserved);
        names[std::exchange(copy.name, name)] = name;
        reserved.insert(copy.name);
        pasted.insert(copy.name);
    }
    rename_uses(copies, names);
    nodes.insert(nodes.end(), copies.begin(), copies.end());
    return pasted;
}

}  // namespace karst::studio
