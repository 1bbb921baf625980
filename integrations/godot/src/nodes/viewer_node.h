#pragma once

#include <vector>

#include "binding/object.h"

namespace karst::godot {

/// `KarstViewer`: a place around which the terrains of its world are loaded.
class ViewerNode final : public gd::Object {
public:
    static constexpr const char* kClass = "KarstViewer";
    static constexpr const char* kBase = "Node3D";
    using Object::Object;
    ~ViewerNode() override;
    static void register_class();

    struct Settings {
        double view_distance = 0;
        bool needs_visuals = true;
        bool needs_collisions = true;
    };
    [[nodiscard]] const Settings& settings() const { return settings_; }
    void configure(const Settings& settings);

    /// Those that are in a tree, in any world.
    [[nodiscard]] static const std::vector<ViewerNode*>& all();
    /// That of its `World3D`.
    [[nodiscard]] gd::Rid scenario() const { return scenario_; }

    void on_notification(gd::Notification what) override;
    [[nodiscard]] gd::Strings configuration_warnings() override;

private:
    Settings settings_;
    gd::Rid scenario_;
};

/// Throws `Error`, naming the property, unless the value is finite and not negative.
void check_not_negative(const char* property, double value);

}  // namespace karst::godot
