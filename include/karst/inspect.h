#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "karst/field.h"

// What an editor needs to show why a graph does what it does.

namespace karst {

struct NodeReport {
    std::string name;
    /// One for each output. An output node, and `SdfPreview`, have that of their input.
    /// Empty without a box, and for a node that does not compile.
    std::vector<Range> ranges;
    bool is_used = false;    ///< Whether an output of the graph reads it.
    bool is_pruned = false;  ///< Whether it is used, but need not be computed in the box.
    bool is_cached = false;  ///< Whether it does work that is done once for a whole column.
    /// Its estimated part, 0 to 1, of the time for one sample; within the box if there is one.
    double cost_share = 0;
};

/// Looks at the nodes of a field's graph, unused ones included; those within functions count
/// towards their call. Modifiers and edits are left out. It is immutable, and safe on any thread.
class GraphInspector {
public:
    /// With any other kind of generator there are no nodes.
    explicit GraphInspector(const Field& field);

    /// In the order of `Graph::nodes`. Throws `Error` on an inverted or non-finite box.
    [[nodiscard]] std::vector<NodeReport> report(const std::optional<Box>& box = {}) const;

    /// Like `Field::sample`, for one output of a node. Throws `Error` if there is no such output.
    void sample(std::string_view node, std::size_t output, std::span<const Vec3> positions,
                std::span<double> values) const;

private:
    struct State;
    std::shared_ptr<const State> state_;
};

/// A name that an expression reads: a node, a parameter, a variable or a coordinate.
struct NameUse {
    std::string_view name;    ///< Both point into the expression.
    std::string_view output;  ///< What follows a dot, or empty.
};

/// In their order. It accepts unfinished expressions too.
[[nodiscard]] std::vector<NameUse> names_in(std::string_view expression);

}  // namespace karst
