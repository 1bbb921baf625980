#include "nodes/viewer_node.h"

#include <fmt/core.h>

#include <cmath>

#include "binding/class_builder.h"
#include "karst/error.h"

namespace karst::godot {
namespace {

// Nodes enter and leave a tree only on the main thread.
std::vector<ViewerNode*> viewers_in_tree;

}  // namespace

void check_not_negative(const char* property, double value) {
    if (!(value >= 0 && std::isfinite(value)))
        throw Error(fmt::format("{} must be finite and not negative, but is {}", property, value));
}

const std::vector<ViewerNode*>& ViewerNode::all() { return viewers_in_tree; }

ViewerNode::~ViewerNode() {
    if (scenario_ != gd::Rid()) std::erase(viewers_in_tree, this);
}

void ViewerNode::configure(const Settings& settings) {
    check_not_negative("view_distance", settings.view_distance);
    settings_ = settings;
    self().call<"update_configuration_warnings">();
}

void ViewerNode::on_notification(gd::Notification what) {
    if (what == gd::Notification::EnterWorld) {
        scenario_ = self().call<"get_world_3d">().call<"get_scenario", gd::Rid>();
        viewers_in_tree.push_back(this);
    } else if (what == gd::Notification::ExitWorld) {
        scenario_ = {};
        std::erase(viewers_in_tree, this);
    }
}

gd::Strings ViewerNode::configuration_warnings() {
    if (settings_.needs_visuals || settings_.needs_collisions) return {};
    return {"This viewer needs neither visuals nor collisions, so it loads nothing."};
}

void ViewerNode::register_class() {
    gd::ClassBuilder<ViewerNode> type;
    type.setting("view_distance", &Settings::view_distance,
                 {gd::Hint::Range, "0,16384,1,or_greater,suffix:m"});
    type.setting("needs_visuals", &Settings::needs_visuals);
    type.setting("needs_collisions", &Settings::needs_collisions);
}

}  // namespace karst::godot
