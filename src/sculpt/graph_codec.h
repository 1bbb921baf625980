#pragma once

#include "karst/graph.h"
#include "sculpt/part_codec.h"

namespace karst::codec {

/// All that `==` compares, so an image has its pixels and not its file.
void list_parts(Writer& io, const Graph& graph);
void list_parts(Reader& io, Graph& graph);

}  // namespace karst::codec
