// Makes the table of primitives from their definitions, as compiled for the baseline target.

#include "shapes/primitive_kind.h"

#include "simd/targets.h"

#include "shapes/primitives-inl.h"

namespace karst {
namespace {

template <std::size_t kIndex>
struct KindAt {
    using Shape = std::variant_alternative_t<kIndex, Primitive>;
    using Definition = HWY_NAMESPACE::primitives::Definition<Shape>;

    static Primitive make() {
        if constexpr (std::is_same_v<Shape, shapes::Mesh>) {
            return Shape{DistanceVolume({2, 2, 2}, {}, 1, std::vector<float>(8, 1))};
        } else {
            return Shape{};
        }
    }
    static PrimitiveFields fields(Primitive& p) { return Definition::fields(std::get<Shape>(p)); }
    static std::optional<Box> box(const Primitive& p) {
        return Definition::box(std::get<Shape>(p));
    }
    static Solid solid(const Primitive& p, double scale) {
        return Definition::solid(std::get<Shape>(p), scale);
    }
    static std::optional<Primitive> stretched(const Primitive& p, const Vec3& by) {
        if constexpr (requires { &Definition::stretched; }) {
            return Definition::stretched(std::get<Shape>(p), by);
        } else {
            return std::nullopt;
        }
    }

    static constexpr PrimitiveKind kKind{
        Definition::kName, Definition::kFirstFormat, Definition::kGlsl, make, fields, box, solid,
        stretched};
};

template <std::size_t... kIndices>
constexpr auto kinds_at(std::index_sequence<kIndices...> /*indices*/) {
    return std::array{KindAt<kIndices>::kKind...};
}

}  // namespace

std::span<const PrimitiveKind> primitive_kinds() {
    static constexpr auto kKinds = kinds_at(HWY_NAMESPACE::primitives::EveryKind());
    return kKinds;
}

std::string_view name_of(const Primitive& primitive) { return kind_of(primitive).name; }

}  // namespace karst
