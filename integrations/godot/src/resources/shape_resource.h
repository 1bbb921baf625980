#pragma once

#include <optional>
#include <vector>

#include "binding/object.h"
#include "convert/placement.h"
#include "karst/shape.h"

namespace karst::godot {

/// `KarstShape`: a shape without its place. Sizes are whole, as those of Godot's own shapes are.
class ShapeResource final : public gd::Object {
public:
    static constexpr const char* kClass = "KarstShape";
    static constexpr const char* kBase = "Resource";
    using Object::Object;
    static void register_class();

    /// In the order of `Primitive`.
    enum class Kind { Sphere, Box, Cylinder, Capsule, Torus, Plane, Mesh, Cone, Wedge, Tube };

    struct Settings {
        Kind kind = Kind::Sphere;
        double radius = 4;
        double minor_radius = 1;
        double height = 12;
        gd::Vector3 size{8, 8, 8};
        std::vector<gd::Vector3> points{{0, 0, -6}, {0, 0, 6}};
        gd::Ref<gd::EngineClass<"Mesh">> mesh;
        int resolution = 64;
        Operation operation = Operation::Union;
        double smoothness = 0;
        int material_index = -1;
        friend bool operator==(const Settings&, const Settings&) = default;
    };
    [[nodiscard]] const Settings& settings() const { return settings_; }
    void configure(const Settings& settings);

    /// The shape in a terrain's space. Shear is lost. Throws `Error` on a bad shape or placement.
    [[nodiscard]] Shape placed(const Placement& placement);

    /// These two take a shape apart again.
    [[nodiscard]] static gd::Ref<ShapeResource> of(const Shape& shape);
    [[nodiscard]] static Placement placement_of(const Shape& shape);

    [[nodiscard]] bool uses_property(const std::string& name) const override;

private:
    [[nodiscard]] Primitive primitive();
    [[nodiscard]] const shapes::Mesh& baked_mesh();

    Settings settings_;
    std::optional<shapes::Mesh> baked_;
};

/// Gives `shape` a place. Its smoothness is scaled with it. Throws `Error` on a flat placement.
void place(Shape& shape, const Placement& placement);

/// Scripts give -1 for none.
[[nodiscard]] std::optional<std::uint16_t> optional_material(int index);

}  // namespace karst::godot

template <>
struct gd::Traits<karst::godot::ShapeResource::Kind>
    : EnumTraits<karst::godot::ShapeResource::Kind, "KarstShape.Kind",
                 karst::godot::ShapeResource::Kind::Tube> {};
template <>
struct gd::Traits<karst::Operation>
    : EnumTraits<karst::Operation, "KarstShape.Operation", karst::Operation::Intersection> {};
