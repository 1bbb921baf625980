#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "io/files/file_limits.h"
#include "io/godot/generators.h"
#include "io/godot/translator.h"

namespace karst::godot {
namespace {

std::vector<FunctionPort> read_definitions(const Value& list) {
    if (list.as_list().size() > kMostGodotPorts)
        list.fail(fmt::format("more than {} ports", kMostGodotPorts));
    std::vector<FunctionPort> ports;
    for (const Value& definition : list.items) {
        const std::vector<Value>& parts = definition.as_list();
        if (parts.size() < 2) definition.fail_expecting("[name, node type, layer]");
        const SourceNode node{.type = find_node_type(parts[1].as_text())};
        const bool is_input = list.key == "input_definitions";
        if (node.type == nullptr || !(is_input ? node.is_input() : node.is_output())) {
            parts[1].fail_expecting(is_input ? "a type of input node" : "a type of output node");
        }
        ports.push_back({parts[0].as_text(), std::string(node.type->name),
                         parts.size() > 2 ? parts[2].as_integer() : 0});
    }
    return ports;
}

/// Its name in Godot, else that of its file, if it has one to itself.
std::string title_of(const Resource& function) {
    if (const Value* name = function.properties.find("resource_name")) return name->as_text();
    const bool has_file = function.document.sections.front().attribute("type") == function.type &&
                          &function.document.sections.back().properties == &function.properties;
    return has_file ? path_text(function.document.file.stem()) : "";
}

class GraphImporter {
public:
    explicit GraphImporter(Project& project) : project_(project) {}

    World import(const Resource& resource) {
        World world;
        Optimizations& optimizations = world.optimizations;
        project_.read_properties(
            resource, {ignored("graph_data"), *find_setting(settings_of(world), "texture_mode"),
                       setting("sdf_clip_threshold", optimizations.sdf_clip_threshold),
                       setting("use_subdivision", optimizations.subdivision),
                       setting("use_optimized_execution_map", optimizations.pruning),
                       setting("use_xz_caching", optimizations.xz_caching),
                       setting("debug_block_clipping", optimizations.debug_clipping)});
        std::vector<SourceNode> sources = wiring_of(resource, nullptr);
        const auto is_shape = [](const SourceNode& node) {
            return node.is("OutputSDF") || node.is("OutputType");
        };
        if (std::ranges::none_of(sources, is_shape)) {
            resource.properties.fail("the graph has no OutputSDF or OutputType node");
        }
        graph_.nodes = Translator(project_, resource.document, std::move(sources))
                           .translate_generator(world.parameters);
        drop_uncalled_functions();
        world.generator = std::move(graph_);
        return world;
    }

private:
    std::vector<SourceNode> wiring_of(const Resource& resource, const Signature* signature) {
        return read_wiring(
            project_, resource, signature, [&](const Value& reference) -> const Signature& {
                return *project_.with_resource(
                    resource.document, resource.document.target_of(reference),
                    [&](const Resource& function) { return &signature_of(function); });
            });
    }

    const Signature& signature_of(const Resource& function) {
        if (function.type != "VoxelGraphFunction") {
            function.properties.fail(in_quotes(function.type) + " is not a VoxelGraphFunction");
        }
        const auto [entry, is_new] = signatures_.try_emplace(&function.properties);
        Signature& signature = entry->second;
        // A signature has no name until its function is read to the end.
        if (!is_new && signature.karst_name.empty())
            function.properties.fail("the function calls itself");
        if (!is_new) return signature;
        if (++depth_ > kDeepestNesting) {
            function.properties.fail(
                fmt::format("functions nested more than {} deep", kDeepestNesting));
        }
        project_.read_properties(
            function, {ignored("graph_data"),
                       ignored("automatic_io_setup_enabled"),
                       {"input_definitions",
                        [&](const Value& list) { signature.inputs = read_definitions(list); }},
                       {"output_definitions",
                        [&](const Value& list) { signature.outputs = read_definitions(list); }}});
        std::vector<Node> nodes =
            Translator(project_, function.document, wiring_of(function, &signature))
                .translate_function(signature);
        signature.karst_name = function_names_.claim(title_of(function), "part");
        graph_.functions[signature.karst_name].nodes = std::move(nodes);
        --depth_;
        return signature;
    }

    /// A function is read for its ports before it is known whether an output uses its callers.
    void drop_uncalled_functions() {
        auto uncalled = std::exchange(graph_.functions, {});
        std::vector<const std::vector<Node>*> pending{&graph_.nodes};
        while (!pending.empty()) {
            const std::vector<Node>& nodes = *pending.back();
            pending.pop_back();
            for (const Node& node : nodes) {
                if (node.type != "Function") continue;
                auto called =
                    uncalled.extract(std::get<std::string>(node.properties.at("function")));
                if (called)
                    pending.push_back(
                        &graph_.functions.insert(std::move(called)).position->second.nodes);
            }
        }
    }

    Project& project_;
    Graph graph_;
    std::map<const Value*, Signature> signatures_;  ///< By the properties of their resources.
    Names function_names_;
    std::size_t depth_ = 0;
};

}  // namespace

World import_graph_generator(Project& project, const Resource& resource) {
    return GraphImporter(project).import(resource);
}

}  // namespace karst::godot
