#pragma once

#include <vector>

#include "binding/object.h"
#include "resources/shape_resource.h"

namespace karst::godot {

/// `KarstModifier`: a shape that lies on the world of the nearest terrain above it, beneath all
/// edits.
class ModifierNode final : public gd::Object {
public:
    static constexpr const char* kClass = "KarstModifier";
    static constexpr const char* kBase = "Node3D";
    explicit ModifierNode(GDExtensionObjectPtr owner);
    static void register_class();

    /// The shapes of a terrain's modifiers, in the order of the tree and in the terrain's space.
    /// One that is bad is left out, and its modifier reports why.
    [[nodiscard]] static std::vector<Shape> shapes_under(const gd::Variant& terrain);

    void on_notification(gd::Notification what) override;
    [[nodiscard]] gd::Strings configuration_warnings() override;

private:
    static void gather(const gd::Variant& parent, const Placement& placement,
                       std::vector<Shape>& shapes);
    void add_shape(const Placement& placement, std::vector<Shape>& shapes);
    void set_shape(const gd::Ref<ShapeResource>& shape);
    void on_shape_changed();
    [[nodiscard]] gd::Variant terrain() const;
    void tell_terrain() const;

    gd::Ref<ShapeResource> shape_;
    std::string error_;
};

}  // namespace karst::godot
