#pragma once

#include <optional>
#include <string>

#include "karst/field.h"

namespace karst::cli {

/// Advice to use double precision, if single precision visibly moves the surface in the box.
/// The field has no edits: it is compared with one that is made from its world.
[[nodiscard]] std::optional<std::string> precision_advice(const Field& field, const Box& box,
                                                          int lod = 0);

}  // namespace karst::cli
