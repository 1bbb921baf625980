#include "nodes/terrain_node.h"

#include <fmt/core.h>

#include "convert/paths.h"
#include "karst/error.h"
#include "nodes/modifier_node.h"
#include "nodes/viewer_node.h"

namespace karst::godot {
namespace {

// After the game's own nodes, so that what they did in a frame is followed in that frame.
constexpr int kProcessPriority = 100;
constexpr double kSecondsBetweenFileChecks = 0.25;
constexpr int kMostWorkers = 256;

constexpr int kDisabledMode = 4;  // Node.PROCESS_MODE_DISABLED

// Nodes enter and leave a tree only on the main thread.
std::vector<TerrainNode*> terrains_in_tree;

bool is_dying(gd::Variant node) {
    for (; !node.is_nil(); node = node.call<"get_parent">()) {
        if (node.call<"is_queued_for_deletion", bool>()) return true;
    }
    return false;
}

void check(const TerrainSettings& settings) {
    check_not_negative("view_distance", settings.view_distance);
    check_not_negative("lod_distance", settings.lod_distance);
    check_not_negative("collision_distance", settings.collision_distance);
    check_not_negative("fade_duration", settings.fade_duration);
    check_not_negative("frame_budget_msec", std::min(settings.frame_budget_msec, 1e6));
    if (settings.block_size != 16 && settings.block_size != 32)
        throw Error(fmt::format("block_size must be 16 or 32, not {}", settings.block_size));
    if (settings.worker_count < 0 || settings.worker_count > kMostWorkers)
        throw Error(fmt::format("worker_count must be from 0 to {}, not {}", kMostWorkers,
                                settings.worker_count));
    if (settings.cast_shadow < 0 || settings.cast_shadow > 3)
        throw Error(fmt::format("cast_shadow must be from 0 to 3, not {}", settings.cast_shadow));
}

Field with_more_modifiers(const Field& field, const std::vector<Shape>& more) {
    if (more.empty()) return field;
    std::vector<Shape> all = field.world().modifiers;
    all.insert(all.end(), more.begin(), more.end());
    return field.with_modifiers(std::move(all));
}

}  // namespace

TerrainNode::TerrainNode(GDExtensionObjectPtr owner) : Object(owner) {
    self().call<"set_notify_transform">(true);
    self().call<"set_process_priority">(kProcessPriority);
    self().call<"set_physics_process_priority">(kProcessPriority);
}

void TerrainNode::configure(const TerrainSettings& settings) {
    check(settings);
    if (edits_ && edits_->has_save() &&
        settings.accepts_other_world != settings_.accepts_other_world)
        close_edits();
    if (edits_) edits_->set_history_limit(settings.history_limit);
    if (settings.worker_count != settings_.worker_count) presence_.reset();
    is_material_outdated_ |= settings.material != settings_.material;
    const bool is_new_world = settings.world != settings_.world;
    follow_resource(settings_.world.value(), settings.world.value(), "_on_world_changed");
    settings_ = settings;
    if (is_new_world) on_world_changed();
}

void TerrainNode::on_world_changed() {
    is_world_outdated_ = is_material_outdated_ = true;
    self().call<"update_configuration_warnings">();
}

EditStore& TerrainNode::edits() {
    if (!settings_.world) throw gd::Failure(gd::Status::Unconfigured, "The terrain has no world.");
    if (is_world_outdated_ || !edits_) follow_world();
    return *edits_;
}

void TerrainNode::follow_world() {
    const Field world = settings_.world->required_field();
    std::vector<Shape> modifiers = ModifierNode::shapes_under(self());
    is_world_outdated_ = false;
    if (edits_ && world_field_ && &world.state() == &world_field_->state() &&
        modifiers == modifiers_)
        return;
    const Field field = with_more_modifiers(world, modifiers);
    world_field_ = world;
    modifiers_ = std::move(modifiers);

    std::string problem;
    try {
        if (edits_) edits_->set_world(field);
    } catch (const Error& error) {
        if (edits_->has_edits() || edits_->has_save()) {
            problem = fmt::format("The terrain keeps its former world, since {}.", error.what());
        } else {
            close_edits();
        }
    }
    if (update_warning(world_problem_, problem) && !problem.empty()) report(problem, "set_world");
    if (edits_) return;
    take_save_from_dying_terrain();
    edits_ = std::make_unique<EditStore>(
        field, EditStore::Source{level_, settings_.save_path, settings_.accepts_other_world,
                                 settings_.history_limit, is_editor_});
    watch_save();
}

void TerrainNode::close_edits() {
    if (!edits_) return;
    edits_->flush_before_closing();
    // Its snapshots would keep the file open.
    presence_.reset();
    edits_.reset();
    save_problem_.clear();
}

void TerrainNode::set_save_path(const std::string& path) {
    if (edits_ && !is_editor_ && (path != settings_.save_path || !edits_->has_opened()))
        close_edits();
    settings_.save_path = path;
    self().call<"update_configuration_warnings">();
}

// A game that swaps levels with queue_free() has both in the tree for a frame.
void TerrainNode::take_save_from_dying_terrain() const {
    if (!is_in_world_ || settings_.save_path.empty()) return;
    for (TerrainNode* const other : terrains_in_tree) {
        if (other == this || other->settings_.save_path != settings_.save_path ||
            !is_dying(other->self()))
            continue;
        other->close_edits();
        other->has_handed_over_ = true;
    }
}

Bytes TerrainNode::level_edits() {
    return edits_ ? edits_->changed_level().value_or(level_) : level_;
}

void TerrainNode::set_level_edits(const Bytes& level) {
    if (level == level_edits()) return;
    if (edits_ && !edits_->has_save()) close_edits();
    level_ = level;
}

gd::Status TerrainNode::flush() {
    if (edits_) edits_->flush();
    return gd::Status::Ok;
}

void TerrainNode::watch_save() {
    const std::string problem = edits_->problem();
    if (!update_warning(save_problem_, problem) || problem.empty()) return;
    report(problem, "save");
    emit_later("save_failed", problem);
}

const Placement& TerrainNode::placement() {
    const auto transform = is_in_world_ ? self().call<"get_global_transform", gd::Transform3D>()
                                        : self().call<"get_transform", gd::Transform3D>();
    if (transform == transform_) return placement_;
    const Placement placement = Placement::of(transform);
    if (!placement.is_invertible())
        throw Error("The terrain's transform must be finite, and have no scale of zero.");
    transform_ = transform;
    return placement_ = placement;
}

gd::Variant TerrainNode::active_material() {
    if (!settings_.material && own_material_.is_nil()) {
        const gd::Variant script =
            gd::singleton<"ResourceLoader">().call<"load">(addon_folder() + "/karst_material.gd");
        // Godot has said why, if the script is missing. Its own grey material then does.
        own_material_ = script.object() != nullptr
                            ? script.call<"new">()
                            : gd::Ref<gd::EngineClass<"StandardMaterial3D">>::make().value();
    }
    gd::Variant material = settings_.material ? settings_.material.value() : own_material_;
    if (std::exchange(is_material_outdated_, false) &&
        material.call<"has_method", bool>("follow_world"))
        material.call<"follow_world">(settings_.world);
    return material;
}

Presence::State TerrainNode::state() {
    // Without a display the default material would only take time to load.
    gd::Variant material = has_display_ || settings_.material ? active_material() : gd::Variant();
    return {settings_, field(), placement(), std::move(material), is_visible_};
}

Presence* TerrainNode::presence() {
    if (!is_in_world_ || has_handed_over_ || !has_world()) {
        presence_.reset();
        return nullptr;
    }
    static_cast<void>(edits());  // Following a new world may end the presence.
    if (!presence_) presence_ = std::make_unique<Presence>(self(), settings_.worker_count);
    return presence_.get();
}

Presence* TerrainNode::following_presence() {
    Presence* const present = presence();
    if (present != nullptr) present->follow(state());
    return present;
}

void TerrainNode::process() {
    const auto elapsed = self().call<"get_process_delta_time", double>();
    seconds_to_file_check_ -= elapsed;
    if (settings_.world && is_editor_ && seconds_to_file_check_ < 0) {
        seconds_to_file_check_ = kSecondsBetweenFileChecks;
        settings_.world->follow_files();
    }
    Presence* const present = presence();
    if (present == nullptr) return;
    watch_save();
    // A setting that is refused must not stop what can go on.
    std::string problem;
    try {
        present->follow(state());
    } catch (const Error& error) {
        problem = error.what();
    }
    present->advance(elapsed, std::min(settings_.frame_budget_msec / 1000, 1.0));
    note_frame_problem(problem);

    const bool is_idle = present->is_idle();
    if (is_idle && !was_idle_) self().call<"call_deferred">("emit_signal", "loaded");
    was_idle_ = is_idle;
}

// A loading screen often pauses the game.
void TerrainNode::process_if_paused() {
    if (self().call<"get_tree">().call<"is_paused", bool>() &&
        !self().call<"can_process", bool>() &&
        self().call<"get_process_mode", int>() != kDisabledMode)
        process();
}

void TerrainNode::before_physics() {
    if (is_editor_) return;
    if (Presence* const present = presence())
        present->before_physics(state(), self().call<"get_physics_process_delta_time", double>());
}

void TerrainNode::watch_tree(bool is_in_tree) const {
    if (is_editor_) return;
    const gd::Variant tree = self().call<"get_tree">();
    // The first comes before any node moves in a tick, and the node's own step after they have.
    for (const auto& [signal, method] : {std::pair{"physics_frame", "_on_physics_frame"},
                                         {"process_frame", "_on_process_frame"},
                                         {"node_added", "_on_node_added"},
                                         {"node_removed", "_on_node_removed"}}) {
        if (is_in_tree) {
            tree.call<"connect">(signal, callable(method));
        } else {
            tree.call<"disconnect">(signal, callable(method));
        }
    }
}

void TerrainNode::on_notification(gd::Notification what) {
    using enum gd::Notification;
    switch (what) {
        case EnterTree:
            has_display_ =
                gd::singleton<"DisplayServer">().call<"get_name", std::string>() != "headless";
            self().call<"set_process_internal">(true);
            self().call<"set_physics_process_internal">(true);
            terrains_in_tree.push_back(this);
            return watch_tree(true);
        case ExitTree:
            std::erase(terrains_in_tree, this);
            watch_tree(false);
            // Another scene may be about to open the save.
            if (edits_ && edits_->has_save()) close_edits();
            return;
        case EnterWorld:
            is_in_world_ = true;
            was_idle_ = false;
            is_visible_ = self().call<"is_visible_in_tree", bool>();
            return;
        case ExitWorld: is_in_world_ = false; return presence_.reset();
        case VisibilityChanged:
            is_visible_ = self().call<"is_visible_in_tree", bool>();
            [[fallthrough]];
        case TransformChanged:
            if (presence_ && presence() != nullptr) presence_->place(state());
            return;
        case ChildOrderChanged: is_world_outdated_ = true; return;
        case InternalProcess: return process();
        case InternalPhysicsProcess: return before_physics();
        case ApplicationPaused:  // A phone may end the game without another word.
            if (edits_) edits_->flush_before_closing();
            return;
        default: return;
    }
}

void TerrainNode::announce_edit() const { self().call<"emit_signal">("edited"); }

void TerrainNode::emit_later(const char* signal, const std::string& message) const {
    self().call<"call_deferred">("emit_signal", signal, message);
}

void TerrainNode::note_frame_problem(const std::string& problem) {
    if (!update_warning(frame_problem_, problem)) return;
    if (problem.empty()) {
        repeated_error_.clear();
    } else {
        report(problem, kClass);
    }
}

void TerrainNode::report(const std::string& message, const char* where) {
    // What fails in a notification or a callback fails again in every frame.
    const bool repeats = where == std::string_view(kClass) || where[0] == '_';
    if (repeats && message == std::exchange(repeated_error_, message)) return;
    last_error_ = message;
    gd::push_error(message, where);
    emit_later("failed", message);
}

gd::Strings TerrainNode::configuration_warnings() {
    if (!settings_.world) return {"Give this terrain a KarstWorld, and that a world file."};
    gd::Strings warnings = settings_.world->warnings();
    for (const std::string& problem :
         {settings_.world->error(), world_problem_, save_problem_, frame_problem_}) {
        if (!problem.empty()) warnings.push_back(problem);
    }
    if (settings_.save_path.starts_with("res://"))
        warnings.emplace_back(
            "An exported game cannot write to res://. Start save_path with user://.");
    return warnings;
}

}  // namespace karst::godot
