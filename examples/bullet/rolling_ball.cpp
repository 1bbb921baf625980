// Streamed terrain as colliders in Bullet. A ball rolls down a valley, away from the player and on
// to ever coarser ground. The player runs after it, so the ground is swapped beneath the ball, and
// digs a pit in its way. The program fails unless the ball stays above the ground and ends there.

#include <btBulletDynamicsCommon.h>
#include <karst/error.h>
#include <karst/expr.h>
#include <karst/queries.h>
#include <karst/sculptor.h>
#include <karst/terrain.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <set>

namespace {

constexpr double kFrame = 1.0 / 60;
constexpr float kBallRadius = 1;
constexpr double kChaseFrom = 110;  // Where the ball is along the valley when the player sets off,
constexpr double kDigFrom = 230;    // and when the pit is dug.
constexpr double kPitRadius = 8;

template <class T>
btVector3 to_bullet(const karst::Vector3<T>& v) {
    return {static_cast<btScalar>(v.x), static_cast<btScalar>(v.y), static_cast<btScalar>(v.z)};
}

/// One block as a static object. Building its tree is the costly part, so Karst's workers do it.
struct Collider {
    explicit Collider(const karst::Mesh& mesh) {
        for (const karst::Vec3f& position : mesh.positions)
            triangles.findOrAddVertex(to_bullet(position), false);
        for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
            const auto corner = [&](int k) { return static_cast<int>(mesh.indices[i + k]); };
            triangles.addTriangleIndices(corner(0), corner(1), corner(2));
        }
        shape = std::make_unique<btBvhTriangleMeshShape>(&triangles, true);
        object.setCollisionShape(shape.get());
        object.getWorldTransform().setOrigin(to_bullet(mesh.origin));
        object.setUserIndex(mesh.lod);
    }

    btTriangleMesh triangles;  ///< A copy: the mesh is only lent to `build_collider`.
    std::unique_ptr<btBvhTriangleMeshShape> shape;
    btCollisionObject object;
};

/// Bullet's world, with the terrain's colliders and a ball.
class Physics {
public:
    Physics() : ball_(1, nullptr, &sphere_, btVector3(1, 1, 1) * 0.4f * kBallRadius * kBallRadius) {
        ball_.setDamping(0.15f, 0.05f);
        // A triangle mesh has no inside, so a fast body must be swept.
        ball_.setCcdMotionThreshold(kBallRadius / 2);
        ball_.setCcdSweptSphereRadius(kBallRadius * 0.8f);
    }

    void drop_ball(const karst::Vec3& at) {
        ball_.setCenterOfMassTransform(btTransform(btMatrix3x3::getIdentity(), to_bullet(at)));
        world_.addRigidBody(&ball_);
    }

    /// All switches of an update are made between two steps, so the ground is never open.
    void apply(const karst::TerrainChanges& changes) {
        for (const karst::TerrainMesh& added : changes.added) {
            if (added.collider)
                colliders_[added.id] = std::static_pointer_cast<Collider>(added.collider);
        }
        for (const karst::MeshId id : changes.hidden) {
            if (btCollisionObject* object = object_of(id)) world_.removeCollisionObject(object);
        }
        for (const karst::ShownMesh& shown : changes.shown) {
            if (btCollisionObject* object = object_of(shown.id)) {
                world_.addCollisionObject(object, btBroadphaseProxy::StaticFilter,
                                          ~btBroadphaseProxy::StaticFilter);
            }
        }
        // Bullet lets a body sleep on when the ground beneath it goes.
        if (!changes.hidden.empty()) ball_.activate();
        for (const karst::MeshId id : changes.removed) colliders_.erase(id);
    }

    void step() { world_.stepSimulation(kFrame, 0); }

    [[nodiscard]] karst::Vec3 ball() const {
        const btVector3& centre = ball_.getCenterOfMassPosition();
        return {centre.x(), centre.y(), centre.z()};
    }
    [[nodiscard]] double ball_speed() const { return ball_.getLinearVelocity().length(); }

    /// The LODs of the blocks that the ball touches.
    [[nodiscard]] std::set<int> touched_lods() const {
        std::set<int> lods;
        for (int i = 0; i < dispatcher_.getNumManifolds(); ++i) {
            const btPersistentManifold& pair = *dispatcher_.getManifoldByIndexInternal(i);
            const auto* ground = pair.getBody0() == &ball_ ? pair.getBody1() : pair.getBody0();
            if (pair.getNumContacts() > 0) lods.insert(ground->getUserIndex());
        }
        return lods;
    }

    /// The LOD of the collider that is straight below the ball, if there is one.
    [[nodiscard]] std::optional<int> lod_below() const {
        const btVector3 from = ball_.getCenterOfMassPosition();
        const btVector3 to = from - btVector3(0, 50, 0);
        btCollisionWorld::ClosestRayResultCallback ray(from, to);
        ray.m_collisionFilterMask = btBroadphaseProxy::StaticFilter;
        world_.rayTest(from, to, ray);
        return ray.hasHit() ? std::optional(ray.m_collisionObject->getUserIndex()) : std::nullopt;
    }

private:
    btCollisionObject* object_of(karst::MeshId id) {
        const auto found = colliders_.find(id);
        return found != colliders_.end() ? &found->second->object : nullptr;
    }

    // The world comes last, since it reads its objects when it is destroyed.
    std::map<karst::MeshId, std::shared_ptr<Collider>> colliders_;
    btSphereShape sphere_{kBallRadius};
    btRigidBody ball_;
    btDefaultCollisionConfiguration configuration_;
    btCollisionDispatcher dispatcher_{&configuration_};
    btDbvtBroadphase broadphase_;
    btSequentialImpulseConstraintSolver solver_;
    btDiscreteDynamicsWorld world_{&dispatcher_, &broadphase_, &solver_, &configuration_};
};

karst::Field make_valley() {
    using namespace karst::expr;
    const Expr bumps = noise2d(x, z, {.period = 60, .fractal_octaves = 2});
    return karst::Field({.generator = make_graph({.sdf = y + 0.2 * x - 0.02 * z * z - bumps})});
}

karst::TerrainOptions terrain_options() {
    return {.lod_count = 4,
            .lod_distance = 16,
            .view_distance = 200,
            .bounds = karst::Box{{-20, -120, -30}, {400, 40, 30}},
            .build_collider = [](const karst::Mesh& m) { return std::make_shared<Collider>(m); },
            .collision_lod_count = 4};
}

void expect(bool condition, const char* failure) {
    if (!condition) throw karst::Error(failure);
}

class Game {
public:
    Game() : player_(on_ground(0)), viewer_(terrain_.add_viewer({.position = player_})) {
        const karst::Vec3 around{4, 4, 4};
        while (!terrain_.is_ready({player_ - around, player_ + around})) stream();
        physics_.drop_ball(player_ + karst::Vec3{0, 2, 1});
    }

    void play_frame() {
        move_player();
        if (!pit_ && physics_.ball().x > kDigFrom) dig_pit();

        const bool is_rolling = !physics_.touched_lods().empty();
        const int before = lod_below_ball();
        stream();
        const int after = lod_below_ball();
        physics_.step();

        swaps_ += is_rolling && after != before;
        crossings_ += is_rolling && lod_below_ball() != after;
        lods_.merge(physics_.touched_lods());
        clearance_ = std::min(clearance_, sculptor_.field().sample(physics_.ball()));
        expect(clearance_ > kBallRadius / 2, "the ball sank into the ground");
    }

    void check_ending() const {
        std::printf("LODs touched: %zu, borders crossed: %d, swaps beneath the ball: %d\n",
                    lods_.size(), crossings_, swaps_);
        std::printf("its centre was never less than %.2f above the ground\n", clearance_);
        expect(lods_.size() >= 3 && crossings_ >= 2, "the ball crossed too few LOD borders");
        expect(swaps_ >= 1, "the ground was never swapped beneath the ball");
        if (!pit_) throw karst::Error("the ball never came near the pit");

        const karst::Vec3 offset = physics_.ball() - *pit_;
        std::printf("it ended %.1f below the rim of the pit\n", -offset.y);
        expect(std::hypot(offset.x, offset.z) < kPitRadius && offset.y < -kPitRadius &&
                   physics_.ball_speed() < 1,
               "the ball did not come to rest in the pit");
    }

private:
    [[nodiscard]] karst::Vec3 on_ground(double x) const {
        return {x, karst::ground_height(valley_, {x, 100, 0}).value_or(0), 0};
    }

    [[nodiscard]] int lod_below_ball() const {
        const std::optional<int> lod = physics_.lod_below();
        if (!lod) throw karst::Error("there is no collider below the ball");
        return *lod;
    }

    /// A game gives the terrain threads. Here each update does all the work there is, so that every
    /// run is the same; the small budget still spreads each change over many frames.
    void stream() {
        const karst::UpdateBudget budget{.additions = 2, .removals = 2, .work_seconds = 1e9};
        physics_.apply(terrain_.update(kFrame, budget));
    }

    void move_player() {
        const double ball = physics_.ball().x;
        if (ball < kChaseFrom || player_.x > ball - 12) return;
        player_ = on_ground(player_.x + 25 * kFrame);
        terrain_.move_viewer(viewer_, player_);
    }

    void dig_pit() {
        const karst::Vec3 centre = on_ground(physics_.ball().x + 20);
        sculptor_.settle({.primitive = karst::shapes::Capsule{kPitRadius, kPitRadius},
                          .position = centre,
                          .operation = karst::Operation::Subtraction});
        terrain_.set_field(sculptor_.field());
        pit_ = centre;
    }

    karst::Field valley_ = make_valley();
    karst::Sculptor sculptor_{valley_};
    karst::Terrain terrain_{valley_, terrain_options()};
    Physics physics_;
    karst::Vec3 player_;
    karst::ViewerId viewer_;
    std::optional<karst::Vec3> pit_;

    std::set<int> lods_;
    int crossings_ = 0;
    int swaps_ = 0;
    double clearance_ = std::numeric_limits<double>::infinity();
};

}  // namespace

int main() try {
    Game game;
    for (int frame = 0; frame < 90 * 60; ++frame) game.play_frame();
    game.check_ending();
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
