#pragma once

#include "graph/node.h"

namespace karst {

/// Writes the instructions and the channels of the world's generator into `compilation`.
void lower_generator(Compilation& compilation);

/// The same for a graph whose `InputSDF` is input 3.
void lower_brush(Compilation& compilation, const Graph& graph);

}  // namespace karst
