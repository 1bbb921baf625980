#include "io/godot/translator.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/godot/resources.h"

namespace karst::godot {
namespace {

/// A longer expression becomes a node of its own.
constexpr std::size_t kLongestInline = 64;

bool is_name_or_number(const Formula& formula) {
    return formula.number || formula.text.find_first_of(" (^-") == std::string::npos;
}

bool is_square(const SourceNode& node) {
    return node.is("Multiply") && node.ports[0].wire == node.ports[1].wire;
}

std::string default_name(const SourceNode& node) {
    if (node.function != nullptr) return node.function->karst_name;
    if (node.is("OutputWeight"))
        return fmt::format("weight_{}", std::abs(node.ports.back().stored));
    return name_for_type(node.type->name);
}

}  // namespace

Translator::Translator(Project& project, const Document& document, std::vector<SourceNode> sources)
    : project_(project),
      document_(document),
      sources_(std::move(sources)),
      states_(sources_.size()) {}

std::vector<Node> Translator::translate_generator(decltype(World::parameters)& parameters) {
    parameters_ = &parameters;
    std::vector<std::size_t> outputs;
    std::size_t weights = 0;
    for (std::size_t index = 0; index < sources_.size(); ++index) {
        const SourceNode& source = sources_[index];
        if (source.is_output() && !source.is("CustomOutput")) outputs.push_back(index);
        if (source.is("OutputWeight") && ++weights == 5) {
            project_.warn(document_, *source.data,
                          "of five or more weights, Karst blends the four largest; Voxel Tools "
                          "takes the first four above 0.2");
        }
    }
    translate(outputs);
    return std::move(nodes_);
}

std::vector<Node> Translator::translate_function(Signature& signature) {
    for (FunctionPort& port : signature.inputs) declare_input(port);
    std::vector<std::size_t> outputs;
    for (FunctionPort& port : signature.outputs) {
        const auto source = std::ranges::find_if(sources_, [&](const SourceNode& node) {
            return node.is_output() && node.stands_for(port);
        });
        if (source == sources_.end()) continue;
        outputs.push_back(static_cast<std::size_t>(source - sources_.begin()));
        port.karst_name = name_of(outputs.back());
    }
    translate(outputs);
    return std::move(nodes_);
}

/// However many nodes stand for an input, and if none does, the function gets one.
void Translator::declare_input(FunctionPort& port) {
    port.karst_name = coordinate_of(port.type);
    if (!port.karst_name.empty()) return;
    const bool is_sdf = port.type == "InputSDF";
    const std::string name = names_.claim(is_sdf ? "" : port.name, name_for_type(port.type));
    nodes_.push_back({name, port.type});
    port.karst_name = is_sdf ? "sdf" : name;
    for (std::size_t index = 0; index < sources_.size(); ++index) {
        if (sources_[index].stands_for(port)) states_[index] = {.name = name, .outputs = {{name}}};
    }
}

void Translator::translate(const std::vector<std::size_t>& outputs) {
    std::vector<std::size_t> roots;
    for (std::size_t index = 0; index < sources_.size(); ++index) {
        if (sources_[index].is("Comment")) roots.push_back(index);
    }
    roots.insert(roots.end(), outputs.begin(), outputs.end());
    const std::vector<std::size_t> order = order_from(roots);
    // The user's names come first, so that no made-up name pushes one aside.
    for (const std::size_t index : order) {
        if (!sources_[index].name.empty() && !sources_[index].is_input()) name_of(index);
    }
    for (const std::size_t index : order) {
        within("node " + sources_[index].label(), [&] { translate_node(index); });
    }
    warn_of_unused();
}

/// Every node that the roots depend on, each after its inputs. Counts their uses.
std::vector<std::size_t> Translator::order_from(const std::vector<std::size_t>& roots) {
    std::vector<std::size_t> order;
    std::vector<std::pair<std::size_t, std::size_t>> path;  // Nodes, with the next port of each.
    const auto visit = [&](std::size_t index) {
        if (!std::exchange(states_[index].is_live, true)) path.emplace_back(index, 0);
    };
    for (const std::size_t root : roots) {
        for (visit(root); !path.empty();) {
            const std::size_t index = path.back().first;
            const std::size_t port = path.back().second++;
            const SourceNode& source = sources_[index];
            if (port == source.ports.size()) {
                order.push_back(index);
                path.pop_back();
            } else if (const auto& wire = source.ports[port].wire;
                       wire && !(port == 1 && is_square(source))) {
                states_[wire->node].uses += repeats_arguments(source) ? 2 : 1;
                visit(wire->node);
            }
        }
    }
    return order;
}

void Translator::translate_node(std::size_t index) {
    const SourceNode& source = sources_[index];
    std::vector<Formula>& outputs = states_[index].outputs;
    if (const std::string axis = coordinate_of(source.type->name); !axis.empty())
        outputs = {{axis}};
    if (!outputs.empty()) return;
    if (source.is("CustomInput")) source.data->fail("only a function can have a CustomInput");
    warn_of_quirks(source);

    Arguments arguments = arguments_of(source);
    if (const auto formula = node_formula(source, arguments, document_.is_godot3)) {
        outputs = {place_formula(index, *formula)};
    } else if (source.is_output() && parameters_ == nullptr) {
        add_node(index, "CustomOutput",
                 {{"value", arguments.at(source.ports[0].name).to_property()}});
    } else {
        adapt_arguments(source, arguments);
        const std::string& name =
            add_node(index, source.type->name, properties_of(source, arguments));
        for (const std::string& output : source.outputs) {
            outputs.push_back(
                {source.outputs.size() == 1 ? name : fmt::format("{}.{}", name, output)});
        }
    }
}

Arguments Translator::arguments_of(const SourceNode& source) const {
    Arguments arguments;
    for (const Port& port : source.ports) {
        Formula formula =
            port.coordinate.empty() ? Formula::of_number(port.stored) : Formula{port.coordinate};
        if (port.wire) formula = states_[port.wire->node].outputs[port.wire->output];
        arguments.emplace(port.name, std::move(formula));
    }
    return arguments;
}

/// What the node's consumers write for it: the formula itself, or the name of what now holds it.
Formula Translator::place_formula(std::size_t index, const Formula& formula) {
    const SourceNode& source = sources_[index];
    const bool fits = states_[index].uses == 1 && formula.text.size() <= kLongestInline;
    if (source.name.empty() && (fits || is_name_or_number(formula))) return formula;
    if (source.is("Constant") && parameters_ != nullptr) {
        (*parameters_)[name_of(index)] = source.ports[0].stored;
    } else {
        add_node(index, "Expression", {{"expression", formula.text}});
    }
    return {.text = name_of(index), .is_uniform = formula.is_uniform};
}

Properties Translator::properties_of(const SourceNode& source, const Arguments& arguments) {
    Properties properties;
    for (const auto& [name, formula] : arguments) properties.emplace(name, formula.to_property());
    if (source.function != nullptr) {
        for (const char* axis : {"x", "y", "z"}) {
            if (arguments.contains(axis) && arguments.at(axis).text == axis) properties.erase(axis);
        }
        properties.emplace("function", source.function->karst_name);
        return properties;
    }
    for (const PropertyType& type : source.type->properties) {
        const std::string name(type.name);
        const bool is_resource =
            type.kind == PropertyKind::Noise || type.kind == PropertyKind::Warp ||
            type.kind == PropertyKind::Curve || type.kind == PropertyKind::Image;
        const Value* value = source.data->find(name);
        if (is_resource && (value == nullptr || value->is_null())) {
            source.data->fail(fmt::format("it has no {}; give it one in Godot", name));
        }
        if (value != nullptr && !arguments.contains(name)) {
            const bool wants_voxel_noise = source.is("FastNoise2D") || source.is("FastNoise3D");
            properties.emplace(
                name, import_property(project_, document_, *value, type, wants_voxel_noise));
        }
        const auto given = properties.find(name);
        const bool is_shown = is_resource || source.is_output();
        if (!is_shown && given != properties.end() && given->second == type.fallback)
            properties.erase(given);
    }
    return properties;
}

const std::string& Translator::add_node(std::size_t index, std::string_view type,
                                        Properties properties) {
    Node node{name_of(index), std::string(type), std::move(properties)};
    if (const Value* position = sources_[index].data->find("gui_position")) {
        const auto [x, y] = position->as_numbers<2>();
        node.gui_position = Vec2{x, y};
    }
    nodes_.push_back(std::move(node));
    return name_of(index);
}

const std::string& Translator::name_of(std::size_t index) {
    std::string& name = states_[index].name;
    if (name.empty()) name = names_.claim(sources_[index].name, default_name(sources_[index]));
    return name;
}

/// What is carried over faithfully, but is unlikely to be what the author expects.
void Translator::warn_of_quirks(const SourceNode& source) {
    const auto warn = [&](std::string_view message) {
        project_.warn(document_, *source.data, fmt::format("node {}: {}", source.label(), message));
    };
    if (source.is("InputSDF"))
        warn("this graph is a brush; with no voxels to edit, the node reads air");
    if (!source.is("Expression")) return;
    for (const Port& port : source.ports) {
        if (port.wire || port.stored == 0) continue;
        warn(fmt::format("{} has no wire, so its value {} is ignored, as in Voxel Tools",
                         in_quotes(port.name), port.stored));
    }
}

void Translator::warn_of_unused() {
    std::vector<std::string> labels;
    const Value* first = nullptr;
    for (std::size_t index = 0; index < sources_.size(); ++index) {
        if (states_[index].is_live || sources_[index].is_input()) continue;
        if (first == nullptr) first = sources_[index].data;
        labels.push_back(sources_[index].label());
    }
    if (first == nullptr) return;
    project_.warn(
        document_, *first,
        fmt::format("nodes that no output uses are left out: {}", fmt::join(labels, ", ")));
}

}  // namespace karst::godot
