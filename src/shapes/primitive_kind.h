#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "karst/shape.h"

// The table of primitives, through which checks, files, bytes and shaders handle every kind alike.
// Its rows come from shapes/primitives-inl.h.

namespace karst {

/// One member of a primitive.
struct PrimitiveField {
    enum class Rule : std::uint8_t {
        Size,       ///< Not negative.
        Signed,     ///< Any finite position or offset.
        Direction,  ///< Finite and not zero.
    };

    std::string_view name;  ///< In files and messages. Empty for an unused place in the list.
    std::variant<double*, Vec3*, std::vector<Vec3>*, shapes::Mesh*> value;
    std::string_view summary;
    Rule rule = Rule::Size;
};

/// In the order in which their bytes are stored.
using PrimitiveFields = std::array<PrimitiveField, 2>;

/// A primitive at one uniform scale, in the terms of its distance formula.
struct Solid {
    Vec3 sizes;                 ///< What each means is up to the kind.
    std::vector<double> table;  ///< Further numbers, for a kind that has many.
    const DistanceVolume* volume = nullptr;
    /// The point of the primitive that the formula takes for its origin, before scaling.
    Vec3 centre;
    /// For a primitive without an end, the direction that the formula takes for y.
    std::optional<Vec3> up;

    double depth = 0;  ///< The distance is never below minus this.
    /// If set, it stands for the solid's size where that decides how far its effects go.
    std::optional<double> girth;
    double roundness = 0;   ///< It is some smaller solid, grown by this much.
    double slope = 1;       ///< The most that the distance changes over one unit.
    std::size_t steps = 1;  ///< How many steps the formula's loops take at most.
};

struct PrimitiveKind {
    std::string_view name;
    int first_format;  ///< The first format of edit bytes that has it.
    /// The body of `float f(vec3 p, vec3 sizes, uint table)`, where `table` is the word from which
    /// on `karst_edit_real` reads the solid's table or volume.
    std::string_view glsl;

    Primitive (*make)();  ///< With default sizes.
    PrimitiveFields (*fields)(Primitive&);
    /// Around the primitive, before scaling. None if it has no end.
    std::optional<Box> (*box)(const Primitive&);
    /// The solid refers to the primitive's volume, if that has one.
    Solid (*solid)(const Primitive&, double scale);
    /// A primitive that equals this one scaled along each axis, if the kind can express that.
    std::optional<Primitive> (*stretched)(const Primitive&, const Vec3& axis_scale);
};

/// In the order of `Primitive`.
[[nodiscard]] std::span<const PrimitiveKind> primitive_kinds();

[[nodiscard]] inline const PrimitiveKind& kind_of(const Primitive& primitive) {
    return primitive_kinds()[primitive.index()];
}

/// Calls `visit(field, value)` for each member. The value is as constant as the primitive.
template <class MaybeConstPrimitive, class Visit>
void for_each_field(MaybeConstPrimitive& primitive, Visit&& visit) {
    for (const PrimitiveField& field :
         kind_of(primitive).fields(const_cast<Primitive&>(primitive))) {
        if (field.name.empty()) return;
        const auto pass_on = [&]<class Value>(Value* value) {
            using Given =
                std::conditional_t<std::is_const_v<MaybeConstPrimitive>, const Value, Value>;
            visit(field, static_cast<Given&>(*value));
        };
        std::visit(pass_on, field.value);
    }
}

}  // namespace karst
