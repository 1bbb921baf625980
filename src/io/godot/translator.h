#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "io/godot/names.h"
#include "io/godot/node_formula.h"
#include "io/godot/wiring.h"
#include "karst/world.h"

namespace karst::godot {

/// Turns the nodes of one Voxel Tools graph or function into Karst's. Unnamed arithmetic that is
/// used once goes into its consumer's expression; nodes that no output uses are left out.
/// Call one of the two `translate_` functions, once. They throw `Error`.
class Translator {
public:
    Translator(Project& project, const Document& document, std::vector<SourceNode> sources);

    /// Named constants become `parameters`.
    [[nodiscard]] std::vector<Node> translate_generator(decltype(World::parameters)& parameters);

    /// Fills in the Karst names of the signature's ports.
    [[nodiscard]] std::vector<Node> translate_function(Signature& signature);

private:
    struct State {
        std::string name;  ///< Empty until it needs one.
        bool is_live = false;
        std::size_t uses = 0;
        std::vector<Formula> outputs;
    };

    void declare_input(FunctionPort& port);
    void translate(const std::vector<std::size_t>& outputs);
    [[nodiscard]] std::vector<std::size_t> order_from(const std::vector<std::size_t>& roots);
    void translate_node(std::size_t index);
    [[nodiscard]] Arguments arguments_of(const SourceNode& source) const;
    [[nodiscard]] Formula place_formula(std::size_t index, const Formula& formula);
    [[nodiscard]] Properties properties_of(const SourceNode& source, const Arguments& arguments);
    const std::string& add_node(std::size_t index, std::string_view type, Properties properties);
    const std::string& name_of(std::size_t index);
    void warn_of_quirks(const SourceNode& source);
    void warn_of_unused();

    Project& project_;
    const Document& document_;
    std::vector<SourceNode> sources_;
    std::vector<State> states_;  ///< One for each source.
    Names names_;
    decltype(World::parameters)* parameters_ = nullptr;  ///< Null within a function.
    std::vector<Node> nodes_;
};

}  // namespace karst::godot
