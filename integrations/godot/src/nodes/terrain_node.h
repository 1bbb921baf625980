#pragma once

#include <memory>
#include <optional>
#include <string>

#include "binding/class_builder.h"
#include "edits/edit_store.h"
#include "nodes/presence.h"

namespace karst::godot {

/// `KarstTerrain`: a world with its modifiers and edits, drawn and solid. The edits are opened when
/// they are first needed, so the properties may be set in any order.
class TerrainNode final : public gd::Object {
public:
    static constexpr const char* kClass = "KarstTerrain";
    static constexpr const char* kBase = "Node3D";
    explicit TerrainNode(GDExtensionObjectPtr owner);
    static void register_class();

    [[nodiscard]] const TerrainSettings& settings() const { return settings_; }
    void configure(const TerrainSettings& settings);

    /// Up to date with the world and the modifiers. Throws `gd::Failure` if there is no world.
    [[nodiscard]] EditStore& edits();
    [[nodiscard]] const Field& field() { return edits().field(); }
    /// From the terrain's space to the global one. Throws `Error` if its scale is zero.
    [[nodiscard]] const Placement& placement();
    /// Tells scripts of an edit. They may do anything to the terrain, so this comes last.
    void announce_edit() const;

    void on_notification(gd::Notification what) override;
    void report(const std::string& message, const char* where) override;
    [[nodiscard]] gd::Strings configuration_warnings() override;

private:
    static void register_settings(gd::ClassBuilder<TerrainNode>& type);
    static void register_callbacks(gd::ClassBuilder<TerrainNode>& type);

    [[nodiscard]] bool has_world() const { return settings_.world && settings_.world->field(); }
    void on_world_changed();
    void follow_world();
    void close_edits();
    void set_save_path(const std::string& path);
    void take_save_from_dying_terrain() const;
    [[nodiscard]] Bytes level_edits();
    void set_level_edits(const Bytes& level);
    gd::Status flush();
    void watch_save();

    [[nodiscard]] gd::Variant active_material();
    [[nodiscard]] Presence::State state();
    /// Null while there is nothing to show, or nowhere to show it.
    [[nodiscard]] Presence* presence();
    /// The same, after it has been told what the viewers need.
    [[nodiscard]] Presence* following_presence();
    void watch_tree(bool is_in_tree) const;
    void process();
    void process_if_paused();
    void before_physics();
    void note_frame_problem(const std::string& problem);
    void emit_later(const char* signal, const std::string& message) const;

    const bool is_editor_ = gd::is_editor();
    TerrainSettings settings_;
    Bytes level_;
    std::unique_ptr<EditStore> edits_;
    std::optional<Field> world_field_;  ///< The one that `edits_` was last given, before modifiers.
    std::vector<Shape> modifiers_;
    bool is_world_outdated_ = true;

    gd::Variant own_material_;
    bool is_material_outdated_ = true;
    bool has_display_ = false;

    gd::Transform3D transform_;
    Placement placement_;
    bool is_in_world_ = false;
    bool has_handed_over_ = false;  ///< Its save, so it must not open that again.
    bool is_visible_ = true;
    bool was_idle_ = false;
    double seconds_to_file_check_ = 0;
    std::unique_ptr<Presence> presence_;

    std::string last_error_;
    std::string repeated_error_;  ///< The last of those that are printed only once.
    std::string world_problem_;   ///< Why the edits do not lie on the world that is set.
    std::string save_problem_;
    std::string frame_problem_;  ///< What the work of each frame fails with.
};

// The rest of what scripts get.
void register_queries(gd::ClassBuilder<TerrainNode>& type);
void register_edits(gd::ClassBuilder<TerrainNode>& type);

}  // namespace karst::godot
