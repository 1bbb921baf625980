#pragma once

#include <vector>

#include "karst/graph.h"

namespace karst::testing {

struct NodeCase {
    const char* type;
    Properties properties;
    double expected;  ///< At (3, 4, 12).
    const char* output = "n";
};

/// At least one for each node that has outputs and is not noise.
std::vector<NodeCase> node_cases();

}  // namespace karst::testing
