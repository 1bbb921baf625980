#pragma once

#include "graph/node.h"

namespace karst {

/// Writes the instructions and the channels of the world's generator into `compilation`.
void lower_generator(Compilation& compilation);

}  // namespace karst
