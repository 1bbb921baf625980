#include "io/godot/wiring.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/text.h"
#include "io/files/file_limits.h"
#include "io/godot/resources.h"

namespace karst::godot {
namespace {

bool is_numeric(const PropertyType& property) {
    return property.kind == PropertyKind::Input || property.kind == PropertyKind::Number ||
           property.kind == PropertyKind::Integer;
}

Port numeric_port(const SourceNode& node, const PropertyType& property) {
    Port port{.name = std::string(property.name),
              .takes_wire = property.kind == PropertyKind::Input};
    const Property fallback = property.fallback.value_or(0.0);
    if (const auto* number = std::get_if<double>(&fallback)) port.stored = *number;
    if (const auto* coordinate = std::get_if<std::string>(&fallback)) port.coordinate = *coordinate;
    if (node.is("Normalize")) port.stored = 1;
    // The input of OutputType shares its key with the node's type, so it is never stored.
    if (const Value* stored = node.data->find(property.name);
        stored != nullptr && port.name != "type") {
        port.stored =
            property.kind == PropertyKind::Integer ? stored->as_integer() : import_number(*stored);
    }
    return port;
}

std::vector<Port> variable_ports(const Value& data) {
    std::vector<Port> ports;
    const Value* variables = data.find("dynamic_inputs");
    if (variables == nullptr) return ports;
    if (variables->as_list().size() > kMostGodotPorts) {
        variables->fail(fmt::format("more than {} variables", kMostGodotPorts));
    }
    for (const Value& pair : variables->items) {
        if (pair.as_list().size() != 2) pair.fail_expecting("[name, value]");
        const Value& stored = pair.items[1];
        ports.push_back({pair.items[0].as_text(), stored.is_null() ? 0 : import_number(stored)});
    }
    return ports;
}

void add_function_ports(SourceNode& node, const Signature& function) {
    node.function = &function;
    for (const FunctionPort& input : function.inputs) {
        const Value* stored = node.data->find(input.name);
        const bool is_stored = stored != nullptr && stored->kind == Value::Kind::Number;
        node.ports.push_back(
            {input.karst_name, is_stored ? import_number(*stored) : 0, coordinate_of(input.type)});
    }
    for (const FunctionPort& output : function.outputs) node.outputs.push_back(output.karst_name);
}

bool is_known_key(const SourceNode& node, std::string_view key) {
    constexpr auto kCommon =
        std::to_array<std::string_view>({"type", "name", "gui_position", "gui_size", "auto_connect",
                                         "dynamic_inputs", "_function"});
    if (std::ranges::count(kCommon, key) != 0 || node.type->find(key) != nullptr) return true;
    return node.function != nullptr &&
           std::ranges::count(node.function->inputs, key, &FunctionPort::name) != 0;
}

class WiringReader {
public:
    WiringReader(Project& project, const Resource& resource, const Signature* signature,
                 const FunctionLookup& lookup)
        : project_(project), document_(resource.document), signature_(signature), lookup_(lookup) {}

    std::vector<SourceNode> read(const Value& graph) {
        is_unversioned_ = graph.find("version") == nullptr;
        read_nodes(graph.at("nodes"));
        const Value& connections = graph.at("connections");
        if (connections.as_list().size() > kMostGodotWires) {
            connections.fail(fmt::format("more than {} connections", kMostGodotWires));
        }
        if (is_unversioned_) restore_old_ports(connections);
        count_tangled_wires(connections);
        for (const Value& connection : connections.items) {
            const auto [from, output, to, input] = connection.as_numbers<4>();
            const std::string_view problem = connect(from, output, to, input);
            if (problem.empty()) continue;
            project_.warn(
                document_, connection,
                fmt::format("the connection [{}, {}, {}, {}] is left out, as in Voxel Tools: {}",
                            from, output, to, input, problem));
        }
        settle_coordinates();
        return std::move(nodes_);
    }

private:
    void read_nodes(const Value& map) {
        if (map.as_map().size() > kMostGodotNodes)
            map.fail(fmt::format("more than {} nodes", kMostGodotNodes));
        std::map<std::pair<std::size_t, std::string_view>, const Value*> by_id;
        for (const Value& data : map.items) {
            if (!by_id.emplace(std::pair(data.key.size(), std::string_view(data.key)), &data)
                     .second) {
                data.fail("a second node with the id " + in_quotes(data.key));
            }
        }
        for (const auto& entry : by_id) {
            const Value& data = *entry.second;
            index_of_[data.key] = nodes_.size();
            nodes_.push_back(
                within("node " + in_quotes(data.key), [&] { return read_node(data); }));
        }
    }

    SourceNode read_node(const Value& data) {
        const Value& type = data.at("type");
        // Voxel Tools saves the value of an unwired OutputType over the node's type.
        if (type.kind == Value::Kind::Number)
            type.fail("the node has lost its type; if it is an OutputType, wire its input");
        SourceNode node{.data = &data,
                        .type = find_node_type(
                            equals_ignoring_case(type.as_text(), "Sine") ? "Sin" : type.text)};
        if (node.type == nullptr) fail_unknown_type(type, "node", node_types());
        if (const Value* name = data.find("name"); name != nullptr) node.name = name->as_text();
        if (node.is("Function")) {
            add_function_ports(node, lookup_(data.at("_function")));
        } else {
            if (node.is("Expression")) node.ports = variable_ports(data);
            for (const PropertyType& property : node.type->properties) {
                if (is_numeric(property)) node.ports.push_back(numeric_port(node, property));
            }
            if (!node.is_output())
                node.outputs.assign(node.type->outputs.begin(), node.type->outputs.end());
        }
        for (const Value& member : data.items) {
            if (is_known_key(node, member.key)) continue;
            project_.warn(document_, member,
                          fmt::format("the {} of node {} is not imported", in_quotes(member.key),
                                      node.label()));
        }
        return node;
    }

    /// Select once had its threshold as an input, before `t`. Only an unwired input is stored, so
    /// a file with that order either stores `t` or wires a fourth port.
    void restore_old_ports(const Value& connections) {
        std::set<std::string> with_fourth_wire;
        for (const Value& connection : connections.items) {
            const auto ends = connection.as_numbers<4>();
            if (ends[3] == 3) with_fourth_wire.insert(fmt::to_string(ends[2]));
        }
        for (SourceNode& node : nodes_) {
            if (node.is("Select") &&
                (node.data->find("t") != nullptr || with_fourth_wire.contains(node.data->key))) {
                std::swap(node.ports[2], node.ports[3]);
                node.ports[2].takes_wire = true;
            }
        }
    }

    /// Peels off the nodes that no cycle leads to, which in a sound file is all of them. Only the
    /// rest need a search for each wire.
    void count_tangled_wires(const Value& connections) {
        tangled_wires_.assign(nodes_.size(), 0);
        std::vector<std::vector<std::size_t>> consumers(nodes_.size());
        for (const Value& connection : connections.items) {
            const auto ends = connection.as_numbers<4>();
            const auto source = index_of_.find(fmt::to_string(ends[0]));
            const auto target = index_of_.find(fmt::to_string(ends[2]));
            if (source == index_of_.end() || target == index_of_.end()) continue;
            consumers[source->second].push_back(target->second);
            ++tangled_wires_[target->second];
        }
        std::vector<std::size_t> loose;
        for (std::size_t node = 0; node < nodes_.size(); ++node) {
            if (tangled_wires_[node] == 0) loose.push_back(node);
        }
        while (!loose.empty()) {
            const std::size_t node = loose.back();
            loose.pop_back();
            for (const std::size_t consumer : consumers[node]) {
                if (--tangled_wires_[consumer] == 0) loose.push_back(consumer);
            }
        }
    }

    /// Returns why the wire cannot be made; empty if it was.
    std::string_view connect(double from, double output, double to, double input) {
        const auto source = index_of_.find(fmt::to_string(from));
        const auto target = index_of_.find(fmt::to_string(to));
        if (source == index_of_.end() || target == index_of_.end())
            return "it names a missing node";
        const SourceNode& producer = nodes_[source->second];
        SourceNode& consumer = nodes_[target->second];
        const auto is_index = [](double index, const auto& list) {
            return index >= 0 && index < static_cast<double>(list.size());
        };
        if (!is_index(output, producer.outputs) || !is_index(input, consumer.ports))
            return "it names a missing port";
        const Wire wire{source->second, static_cast<std::size_t>(output)};
        Port& port = consumer.ports[static_cast<std::size_t>(input)];
        // The sizes of these shapes were inputs until 2022.
        if (!port.takes_wire && !consumer.is("SdfBox") && !consumer.is("SdfTorus"))
            return "it names a missing port";
        if (port.wire) return "the input already has a wire";
        if (producer.function != nullptr && producer.outputs[wire.output].empty()) {
            return "the function has no node for that output";
        }
        if (producer.is_input() && !is_declared(producer))
            return "the function does not declare that input";
        if (depends_on(wire.node, target->second)) return "it closes a cycle";
        port.wire = wire;
        return {};
    }

    [[nodiscard]] bool is_declared(const SourceNode& input) const {
        return signature_ == nullptr ||
               std::ranges::any_of(signature_->inputs, [&](const FunctionPort& port) {
                   return input.stands_for(port);
               });
    }

    [[nodiscard]] bool depends_on(std::size_t start, std::size_t wanted) const {
        if (tangled_wires_[wanted] == 0 || tangled_wires_[start] == 0) return false;
        std::vector<bool> is_seen(nodes_.size());
        std::vector<std::size_t> pending{start};
        while (!pending.empty() && pending.back() != wanted) {
            const SourceNode& node = nodes_[pending.back()];
            pending.pop_back();
            for (const Port& port : node.ports) {
                if (!port.wire || is_seen[port.wire->node]) continue;
                is_seen[port.wire->node] = true;
                pending.push_back(port.wire->node);
            }
        }
        return !pending.empty();
    }

    /// Leaves a coordinate on just the ports that auto-connect gives one.
    void settle_coordinates() {
        for (SourceNode& node : nodes_) {
            const Value* flag = node.data->find("auto_connect");
            const bool is_too_old = flag == nullptr && is_unversioned_ && document_.is_godot3;
            for (Port& port : node.ports) {
                if (is_too_old && !port.wire && !port.coordinate.empty()) {
                    project_.warn(document_, *node.data,
                                  fmt::format("the unwired inputs of node {} keep their stored "
                                              "values, as in Godot 3; "
                                              "newer Voxel Tools gives them coordinates",
                                              node.label()));
                }
                if (port.wire || is_too_old || (flag != nullptr && !flag->as_flag()))
                    port.coordinate.clear();
            }
        }
        const std::set<std::string> declared = declared_coordinates();
        for (SourceNode& node : nodes_) {
            for (Port& port : node.ports) {
                if (!declared.contains(port.coordinate)) port.coordinate.clear();
            }
        }
    }

    [[nodiscard]] std::set<std::string> declared_coordinates() const {
        std::set<std::string> declared;
        if (signature_ != nullptr) {
            for (const FunctionPort& port : signature_->inputs)
                declared.insert(coordinate_of(port.type));
            return declared;
        }
        for (const SourceNode& node : nodes_) {
            if (node.is_output()) continue;
            declared.insert(coordinate_of(node.type->name));
            for (const Port& port : node.ports) declared.insert(port.coordinate);
        }
        return declared;
    }

    Project& project_;
    const Document& document_;
    const Signature* signature_;
    const FunctionLookup& lookup_;
    bool is_unversioned_ = false;
    std::vector<SourceNode> nodes_;
    std::map<std::string, std::size_t> index_of_;
    std::vector<std::size_t> tangled_wires_;  ///< For each node, its wires that come from a cycle.
};

}  // namespace

bool SourceNode::is_input() const { return type->name.starts_with("Input") || is("CustomInput"); }

bool SourceNode::is_output() const {
    return type->name.starts_with("Output") || is("CustomOutput");
}

bool SourceNode::stands_for(const FunctionPort& port) const {
    if (!is(port.type)) return false;
    if (type->name.starts_with("Custom")) return name == port.name;
    return !is("OutputWeight") || ports.back().stored == port.layer;
}

std::string SourceNode::label() const {
    if (name.empty()) return fmt::format("{} ({})", data->key, type->name);
    return fmt::format("{} ({} {})", data->key, type->name, in_quotes(name));
}

std::vector<SourceNode> read_wiring(Project& project, const Resource& resource,
                                    const Signature* signature, const FunctionLookup& lookup) {
    return WiringReader(project, resource, signature, lookup)
        .read(resource.properties.at("graph_data"));
}

std::string coordinate_of(std::string_view type_name) {
    return type_name == "InputX"   ? "x"
           : type_name == "InputY" ? "y"
           : type_name == "InputZ" ? "z"
                                   : "";
}

}  // namespace karst::godot
