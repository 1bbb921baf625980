#include "nodes/modifier_node.h"

#include "binding/class_builder.h"

namespace karst::godot {
namespace {

// By name, since the terrain's class depends on this one.
bool is_terrain(const gd::Variant& node) { return node.call<"is_class", bool>("KarstTerrain"); }

}  // namespace

ModifierNode::ModifierNode(GDExtensionObjectPtr owner) : Object(owner) {
    self().call<"set_notify_transform">(true);
    self().call<"set_notify_local_transform">(true);
}

std::vector<Shape> ModifierNode::shapes_under(const gd::Variant& terrain) {
    std::vector<Shape> shapes;
    gather(terrain, {}, shapes);
    return shapes;
}

// Local transforms are multiplied, so that moving the terrain changes no bit of a shape.
void ModifierNode::gather(const gd::Variant& parent, const Placement& placement,
                          std::vector<Shape>& shapes) {
    for (const gd::Variant& node : parent.call<"get_children">().items()) {
        Placement own = placement;
        if (node.call<"is_class", bool>("Node3D")) {
            if (is_terrain(node) || !node.call<"is_visible", bool>()) continue;
            own = placement * Placement::of(node.call<"get_transform", gd::Transform3D>());
        }
        if (auto* const modifier = dynamic_cast<ModifierNode*>(gd::instance_of(node)))
            modifier->add_shape(own, shapes);
        gather(node, own, shapes);
    }
}

void ModifierNode::add_shape(const Placement& placement, std::vector<Shape>& shapes) {
    std::string error;
    try {
        if (shape_) shapes.push_back(shape_->placed(placement));
    } catch (const std::exception& failure) {
        error = failure.what();
    }
    if (!update_warning(error_, error)) return;
    // In the editor a shape is often half made, and the warning is enough.
    if (!error.empty() && !gd::is_editor()) report(self()["name"].text() + ": " + error, kClass);
}

gd::Variant ModifierNode::terrain() const {
    gd::Variant node = self().call<"get_parent">();
    while (node.object() != nullptr && !is_terrain(node)) node = node.call<"get_parent">();
    return node;
}

void ModifierNode::tell_terrain() const {
    if (const gd::Variant node = terrain(); node.object() != nullptr)
        node.call<"_on_modifiers_changed">();
}

void ModifierNode::set_shape(const gd::Ref<ShapeResource>& shape) {
    follow_resource(shape_.value(), shape.value(), "_on_shape_changed");
    shape_ = shape;
    on_shape_changed();
}

void ModifierNode::on_shape_changed() {
    tell_terrain();
    self().call<"update_gizmos">();
    self().call<"update_configuration_warnings">();
}

void ModifierNode::on_notification(gd::Notification what) {
    using enum gd::Notification;
    if (what == EnterTree || what == ExitTree || what == TransformChanged ||
        what == LocalTransformChanged || what == VisibilityChanged)
        tell_terrain();
}

gd::Strings ModifierNode::configuration_warnings() {
    gd::Strings warnings;
    if (terrain().object() == nullptr)
        warnings.emplace_back("A modifier acts only as a descendant of a KarstTerrain.");
    if (!shape_) warnings.emplace_back("Give this modifier a KarstShape.");
    if (!error_.empty()) warnings.push_back(error_);
    return warnings;
}

void ModifierNode::register_class() {
    gd::ClassBuilder<ModifierNode> type;
    type.property(
        "shape", [](ModifierNode& self) { return self.shape_; }, &ModifierNode::set_shape);
    type.method("_on_shape_changed", &ModifierNode::on_shape_changed);
}

}  // namespace karst::godot
