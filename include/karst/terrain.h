#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "karst/detail_map.h"
#include "karst/executor.h"
#include "karst/field.h"
#include "karst/mesh.h"
#include "karst/seams.h"

namespace karst {

enum class SeamForm {
    Resolved,  ///< Plain triangles. A block is replaced when a neighbour changes its LOD.
    Shader,    ///< With `Mesh::seams`. A neighbour's change only sets a new `transition_mask`.
};

/// Distances are in world units, from a viewer to the nearest point of a block.
struct TerrainOptions {
    /// 1, for uniform terrain, to 24. Blocky worlds always have one.
    int lod_count = 8;
    /// How far LOD 0 reaches at least; each further LOD reaches twice as far. By default 64 voxels.
    std::optional<double> lod_distance;
    /// No viewer sees farther. By default 8,192 voxels, or 256 cells of the last LOD if that is
    /// less; and never short of that LOD's reach.
    std::optional<double> view_distance;
    /// If set, only blocks that overlap it are loaded.
    std::optional<Box> bounds;
    MeshOptions mesh{.block_size = 16};  ///< Its `lod` is not read.
    SeamForm seams = SeamForm::Resolved;
    /// Seconds for which the old and the new blocks are both drawn when the LOD changes.
    double fade_duration = 0;

    /// Runs on a worker for each mesh that needs a collider, with its seams resolved. The result
    /// comes back as `TerrainMesh::collider`; that of cancelled work is destroyed on any thread.
    /// If it throws, the terrain does not advance until it succeeds; to skip a mesh, return null.
    std::function<std::shared_ptr<void>(const Mesh&)> build_collider;
    int collision_lod_count = 1;  ///< Blocks of a lower LOD than this get colliders.

    /// The most tasks that the terrain has on the executor at once; 0 is its `concurrency()`.
    int max_workers = 0;

    /// If set, distant smooth meshes get detail normal maps, whenever no mesh waits for a worker.
    std::optional<DetailOptions> detail;

    /// Whether the terrain lets go of each mesh once it has handed it out, which saves most of its
    /// memory for a host that uploads meshes and keeps none. It then cannot make detail maps.
    bool forgets_meshes = false;
};

/// The distances that these options come to for a field.
struct TerrainDistances {
    double lod_distance = 0;
    double view_distance = 0;
};
[[nodiscard]] TerrainDistances distances_of(const Field& field, const TerrainOptions& options);

struct Viewer {
    Vec3 position;
    /// By default the terrain's, or `lod_distance` without visuals.
    std::optional<double> view_distance;
    /// Without visuals, as on a game server, a viewer loads LOD 0 throughout its view distance.
    bool needs_visuals = true;
    bool needs_collisions = true;
};

// Handles; none is ever reused, and none is zero.
enum class ViewerId : std::uint64_t {};
enum class MeshId : std::uint64_t {};
enum class RegionId : std::uint64_t {};
enum class DetailMapId : std::uint64_t {};

struct TerrainMesh {
    MeshId id{};
    std::shared_ptr<const Mesh> mesh;
    bool is_visual = true;           ///< False if only viewers without visuals need it.
    std::shared_ptr<void> collider;  ///< Null unless `build_collider` made one.
    std::optional<MeshId> replaces;  ///< The mesh of the same block whose place it will take.
};

struct ShownMesh {
    MeshId id{};
    SideMask transition_mask = 0;  ///< `u_transition_mask`: the sides with a coarser neighbour.
};

/// `u_lod_fade` is (`progress`, 1 if `fades_in` else 0).
struct FadingMesh {
    MeshId id{};
    float progress = 0;  ///< Rises to exactly 1, in the last report of a fade.
    bool fades_in = false;
};

struct TerrainDetailMap {
    DetailMapId id{};
    std::shared_ptr<const DetailMap> map;  ///< The terrain keeps no copy.
};

/// The map that a mesh is drawn with: its own, or until that is ready its predecessor's or an
/// ancestor's. `u_voxel_cell_size` is always the mesh's own.
struct DetailBinding {
    MeshId mesh{};
    DetailMapId map{};  ///< Zero takes the mesh's map away.
    Vec3f offset;       ///< With `scale`, `u_voxel_virtual_texture_offset_scale`.
    float scale = 1;
    float fade = 0;  ///< `u_voxel_virtual_texture_fade`; it rises to exactly 1.
};

/// What the host does in one frame, in this order. The costly part, `added` and `removed`, keeps to
/// the budget. The cheap part switches meshes on and off, a whole group at once: after each update,
/// the meshes that are shown are closed everywhere but at the edge of the loaded terrain.
struct TerrainChanges {
    std::vector<TerrainMesh> added;  ///< Upload these, nearest first, but leave them switched off.
    std::vector<MeshId> hidden;      ///< Switch these off, colliders included.
    std::vector<ShownMesh> shown;    ///< Switch these on, or give them a new mask.
    std::vector<FadingMesh>
        fading;                   ///< Draw these with `u_lod_fade` in this frame, even if hidden.
    std::vector<MeshId> removed;  ///< Free these; they are hidden and no longer fading.
    std::vector<RegionId> ready;  ///< Watched regions that are now at full detail.

    // Only with `TerrainOptions::detail`.
    std::vector<TerrainDetailMap> added_maps;  ///< Upload these.
    std::vector<DetailBinding> mapped;         ///< Draw these meshes so from now on.
    std::vector<DetailMapId> removed_maps;     ///< Free these; no mesh uses them any more.
};

struct UpdateBudget {
    std::size_t additions = 64;  ///< At least 1.
    std::size_t removals = 64;   ///< At least 1.
    /// Without an executor: how long `update` works. It always takes at least one step, and may run
    /// over by one, which is a column of blocks or a walk of the octrees.
    double work_seconds = 0.002;
    /// The most detail maps that are added; at least 1. As many as `removals` are removed.
    std::size_t detail_maps = 8;
};

struct TerrainStatistics {
    std::size_t blocks = 0;  ///< Leaves of the octrees that are shown, with a surface or without.
    std::size_t meshes = 0;
    std::size_t triangles = 0;
    std::size_t mesh_bytes = 0;         ///< Held by the terrain for those meshes.
    std::size_t blocks_queued = 0;      ///< Waiting for a worker.
    std::size_t additions_waiting = 0;  ///< Held back by the budget.
    std::size_t removals_waiting = 0;
    std::uint64_t blocks_built = 0;  ///< Since the start, like the next.
    std::uint64_t blocks_cancelled = 0;
    std::size_t detail_maps = 0;  ///< That the host holds, like the next.
    std::size_t detail_bytes = 0;
    std::size_t detail_maps_queued = 0;  ///< Waiting for a worker or for the budget.
};

struct OctreeBox {
    Box box;
    int lod = 0;
    SideMask transition_mask = 0;
};

/// Endless terrain with level of detail around any number of viewers. Call it from one thread at a
/// time. Its functions throw `Error` on a bad argument, and then change nothing.
class Terrain {
public:
    /// `executor` must outlive the terrain. With none, `update` does the work in time slices.
    explicit Terrain(const Field& field, TerrainOptions options = {}, Executor* executor = nullptr);
    /// Waits for the blocks being built just now; no callback runs afterwards.
    ~Terrain();
    Terrain(Terrain&& other) noexcept;
    Terrain& operator=(Terrain&& other) noexcept;

    ViewerId add_viewer(const Viewer& viewer);
    void set_viewer(ViewerId id, const Viewer& viewer);
    void move_viewer(ViewerId id, const Vec3& position);
    void remove_viewer(ViewerId id);

    /// Changes those two options, for a quality setting.
    void set_distances(const TerrainDistances& distances);

    /// Changes `TerrainOptions::detail`, and remeshes nothing. The old maps all go at once.
    void set_detail(std::optional<DetailOptions> detail);

    /// After edits or moved modifiers, remeshes the blocks that they change; otherwise all. Either
    /// way the old meshes stay until all of the new ones have been added.
    void set_field(Field field);
    [[nodiscard]] const Field& field() const;

    /// Call it once a frame. It never waits for a worker, though an executor that runs tasks inside
    /// `submit` makes it do all the work. What a generator, a pass or
    /// `build_collider` threw is thrown from here; the work is then tried again.
    /// The result is valid until the next call.
    const TerrainChanges& update(double elapsed_seconds, const UpdateBudget& budget = {});

    /// Whether all that the viewers need is shown, and nothing is left to hand out.
    [[nodiscard]] bool is_idle() const;

    /// Whether the region, as far as it is within the bounds, is shown at LOD 0 from the current
    /// field, with any colliders, and no change that is on its way will take it back.
    /// Only a viewer nearby makes that happen.
    [[nodiscard]] bool is_ready(const Box& region) const;
    /// Has `TerrainChanges::ready` report once when `is_ready` holds.
    RegionId watch(const Box& region);
    void unwatch(RegionId id);

    [[nodiscard]] TerrainStatistics statistics() const;
    [[nodiscard]] std::vector<OctreeBox> octree_boxes() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

/// The meshes that a new `Terrain` with this one viewer ends up showing, ordered by LOD, then z, x
/// and y. `job.cache` is not used, and no colliders or detail maps are built.
[[nodiscard]] std::vector<Mesh> mesh_view(const Field& field, const Vec3& viewer,
                                          const TerrainOptions& options = {},
                                          const JobOptions& job = {});

}  // namespace karst
