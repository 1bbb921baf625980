#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>

#include "physics/colliders.h"

namespace karst::godot {

/// Keeps ground under every `RigidBody3D` and `CharacterBody3D`, wherever it is. It pins the blocks
/// that a body can reach in the next ticks, wakes the body when its ground goes, and lifts it out
/// when it is buried: triangles have no inside, so it would fall for ever.
class Footing {
public:
    /// `colliders` must outlive it. It starts with the bodies that are under `root`.
    Footing(Colliders& colliders, const gd::Variant& root);

    /// Wakes the bodies, whose ground is about to go.
    ~Footing();
    Footing(const Footing&) = delete;
    Footing& operator=(const Footing&) = delete;

    /// These take any node that enters or leaves the tree.
    void add(const gd::Variant& node);
    void remove(const gd::Variant& node);

    struct Tick {
        const Field& field;
        double seconds = 0;
        bool lifts_buried_bodies = true;
    };
    /// Call it before anything moves. It costs little for bodies that have not moved.
    void update(const Tick& tick);
    /// After the terrain has moved, or its layer has changed. It wakes the bodies.
    void look_again();

private:
    struct Body {
        gd::Variant node;
        bool is_rigid = false;
        std::optional<gd::Transform3D> seen_at;
        BlockRange pinned;
        Box reach;  ///< In the terrain's space.

        // In the body's own space.
        int measured_children = -1;
        Box extent;
        Vec3 core;  ///< The centre of its first shape, which lies inside it.
    };

    static void measure(Body& body);
    [[nodiscard]] bool collides(const Body& body) const;
    /// The move that takes a buried body to the surface; nothing for any other body.
    [[nodiscard]] std::optional<Vec3> lift_for(const Body& body, const Placement& placement) const;
    void pin_around(Body& body, const Placement& placement, double seconds);
    void wake_loosened();
    void wake_all() const;

    Colliders& colliders_;
    Placement to_terrain_;
    std::unordered_map<std::uint64_t, Body> bodies_;
};

}  // namespace karst::godot
