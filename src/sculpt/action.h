#pragma once

#include <variant>

#include "edits/chunk.h"
#include "edits/placed_shape.h"

namespace karst {

/// Undoing and redoing both exchange the shape with `other`, so changes that bypassed the history
/// come back with a redo.
struct ShapeAction {
    Order order = 0;
    ShapePtr other;          ///< Null for no shape.
    bool is_modify = false;  ///< Then it does not bring back a shape that was removed since.
};

struct ChunkAction {
    ChunkPtr before;  ///< Null if nothing was stored there.
    ChunkPtr after;
};

/// One part of a step of the history. The empty one stands for a brush that changed nothing.
struct Action {
    std::variant<std::monostate, ShapeAction, ChunkAction> change;
    bool starts_step = false;
};

}  // namespace karst
