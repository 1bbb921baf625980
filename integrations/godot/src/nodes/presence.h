#pragma once

#include <memory>
#include <optional>

#include "drawing/visuals.h"
#include "nodes/terrain_settings.h"
#include "physics/footing.h"

namespace karst::godot {

/// All that a terrain has in one `World3D`: its workers, meshes and colliders. Each part is made
/// when it is first needed, and made anew when a setting changes that it cannot follow.
class Presence {
public:
    /// What the terrain is just now.
    struct State {
        const TerrainSettings& settings;
        const Field& field;
        const Placement& placement;
        gd::Variant material;
        bool is_visible = true;
    };

    /// `node` is the terrain's, and is in a world.
    Presence(gd::Variant node, int worker_count);

    /// Asks for what the viewers need. It takes little time, and shows nothing.
    void follow(const State& state);
    /// Takes a frame's share of what the workers have made.
    void advance(double elapsed_seconds, double budget_seconds);
    /// Makes sure of the ground under bodies.
    void before_physics(const State& state, double seconds);
    /// Moves what there is, at once.
    void place(const State& state);

    void on_node_added(const gd::Variant& node);
    void on_node_removed(const gd::Variant& node);

    [[nodiscard]] bool is_idle();
    [[nodiscard]] bool is_ready(const Box& region);
    /// All zero for null.
    [[nodiscard]] static gd::Dictionary statistics_of(Presence* presence);

private:
    /// The options that a `Terrain` keeps for life.
    struct VisualOptions {
        int lod_count = 0;
        gd::Aabb bounds;
        double fade_duration = 0;
        bool flat_shading = false;
        int block_size = 0;
        double voxel_size = 0;
        bool is_blocky = false;
        bool has_detail = false;
        friend bool operator==(const VisualOptions&, const VisualOptions&) = default;
    };
    struct ColliderOptions {
        gd::Aabb bounds;
        double voxel_size = 0;
        friend bool operator==(const ColliderOptions&, const ColliderOptions&) = default;
    };
    struct Needs {
        Viewers visuals;
        Viewers collisions;
    };

    [[nodiscard]] Needs find_viewers(const State& state) const;
    [[nodiscard]] Visuals::Look look_of(const State& state) const;
    [[nodiscard]] BodySetup body_setup_of(const State& state) const;
    void follow_visuals(const State& state, const Viewers& viewers);
    void drop_colliders();
    void follow_colliders(const State& state);

    gd::Variant node_;
    bool is_editor_;
    gd::Rid scenario_;
    gd::Rid space_;
    std::unique_ptr<Executor> workers_;

    VisualOptions visual_options_;
    std::unique_ptr<Visuals> visuals_;

    ColliderOptions collider_options_;
    std::unique_ptr<Colliders> colliders_;
    std::unique_ptr<Footing> footing_;
};

}  // namespace karst::godot
