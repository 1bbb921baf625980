#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "karst/shape.h"

// The table that every back end of a shape is tested against: each primitive, with each operation
// and each kind of placement. Points, bounds, meshes and bytes are in core/shape_table_test.cpp,
// world files in io/modifiers_test.cpp, and GLSL in gpu/field/field_test.cpp.

namespace karst::testing {

/// One primitive of a kind, a few units wide.
struct PrimitiveCase {
    std::string name;
    Primitive primitive;
    bool has_textbook_formula = true;  ///< Whether `distance_to` gives its distances.
};

inline void PrintTo(const PrimitiveCase& row, std::ostream* out) { *out << row.name; }

/// At least one for each alternative of `Primitive`.
std::vector<PrimitiveCase> primitive_cases();

/// The primitive with every operation, hard and smooth, each as it is, turned and scaled, and
/// turned and stretched.
std::vector<Shape> shapes_of(const Primitive& primitive);

}  // namespace karst::testing
