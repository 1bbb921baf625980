#pragma once

#include "karst/graph.h"
#include "karst/node_types.h"

namespace karst {

/// Throws `Error` if the node has a property that its type lacks, or one of the wrong kind.
void check_properties(const Node& node, const NodeType& type);

[[nodiscard]] constexpr bool is_numeric(PropertyKind kind) {
    return kind == PropertyKind::Input || kind == PropertyKind::Number ||
           kind == PropertyKind::Integer;
}

}  // namespace karst
