#include "terrain/scene_builder.h"

#include <algorithm>

namespace karst {
namespace {

/// A scene with more new blocks than this is reached in several steps, so that near ground is
/// shown first.
constexpr std::size_t kLargeStep = 2048;

/// The share of the LOD distance that the first of those steps refines.
constexpr double kFirstDetail = 0.125;

/// Finds blocks by key, for keys that are asked for in order.
class Cursor {
public:
    explicit Cursor(std::span<const Block> blocks) : rest_(blocks) {}

    const Block* seek(const BlockKey& key) {
        while (!rest_.empty() && rest_.front().leaf.key < key) rest_ = rest_.subspan(1);
        return !rest_.empty() && rest_.front().leaf.key == key ? &rest_.front() : nullptr;
    }

private:
    std::span<const Block> rest_;
};

/// The blocks of an earlier scene that still hold in a later one.
class Reuse {
public:
    Reuse(const Scene* earlier, const Scene& later, const TerrainOptions& options)
        : later_(later), options_(options) {
        if (earlier == nullptr || !have_same_generator(earlier->field, later.field)) return;
        cursor_ = Cursor(earlier->blocks);
        edits_ = Difference(earlier->field.state().edits, later.field.state().edits,
                            later.field.world().voxel_size);
    }

    const Block* seek(const BlockKey& key) {
        const Block* const block = cursor_.seek(key);
        if (block == nullptr || edits_.empty()) return block;
        return is_outdated(*block, edits_, later_.shape, options_) ? nullptr : block;
    }

private:
    const Scene& later_;
    const TerrainOptions& options_;
    Cursor cursor_{{}};
    Difference edits_;
};

template <class... Vectors>
std::size_t bytes_in(const Vectors&... vectors) {
    return ((vectors.capacity() * sizeof(typename Vectors::value_type)) + ...);
}

std::size_t bytes_of(const Mesh& m) {
    return bytes_in(m.positions, m.normals, m.indices, m.materials, m.types, m.occlusion, m.seams);
}

/// The leaves that have no block in `blocks`.
std::vector<BlockKey> new_keys(const Layout& layout, std::span<const Block> blocks) {
    std::vector<BlockKey> keys;
    Cursor cursor(blocks);
    for (const Leaf& leaf : layout.leaves) {
        if (cursor.seek(leaf.key) == nullptr) keys.push_back(leaf.key);
    }
    return keys;
}

}  // namespace

/// Viewers that keep moving, or keep jumping, must not be left with sketches for ever.
bool SceneBuilder::may_sketch(const Demand& demand) const {
    return incomplete_scenes_ == 0 || (incomplete_scenes_ == 1 && demand.upheavals != upheavals_);
}

Layout SceneBuilder::choose_layout(const Demand& demand, bool& is_complete) const {
    const TreeShape& shape = demand.shape;
    const Layout none;
    const Layout& previous = scene_ ? *scene_->layout : none;
    Layout layout = plan_layout(shape, demand.viewers, previous);
    const std::vector<BlockKey> missing = new_keys(layout, blocks());
    is_complete = true;
    if (missing.size() <= kLargeStep || (shape.lod_count > 1 && !may_sketch(demand))) return layout;

    if (shape.lod_count > 1) {
        // The whole view, but fine only right around the viewers: a part of it would not be closed.
        Layout sketch = plan_layout(shape, demand.viewers, previous, kFirstDetail);
        const std::size_t sketched = new_keys(sketch, blocks()).size();
        is_complete = sketched == 0 || sketched >= missing.size();
        return is_complete ? std::move(layout) : std::move(sketch);
    }
    std::vector<double> distances;
    distances.reserve(missing.size());
    for (const BlockKey& key : missing) distances.push_back(remoteness(shape, demand.viewers, key));
    // Steps grow with the scene, or planning would take longer than building.
    const std::size_t taken = std::min(
        missing.size() - 1, std::max(kLargeStep, (layout.leaves.size() - missing.size()) / 2));
    std::ranges::nth_element(distances, distances.begin() + static_cast<std::ptrdiff_t>(taken));
    is_complete = std::erase_if(layout.leaves, [&](const Leaf& leaf) {
                      return remoteness(shape, demand.viewers, leaf.key) > distances[taken] &&
                             previous.find(leaf.key) == nullptr;
                  }) == 0;
    return layout;
}

std::span<const ColumnJob> SceneBuilder::plan(const DemandPtr& latest) {
    const Demand& demand = *latest;
    if (demand.restarts != restarts_) {
        restarts_ = demand.restarts;
        scene_ = demand.restart_scene.lock();
        incomplete_scenes_ = 0;
        view_revision_ = 0;
        draft_.reset();
    }
    Draft draft{latest, {demand.field, demand.shape}};
    draft.is_complete = scene_ && incomplete_scenes_ == 0 && demand.view_revision == view_revision_;
    draft.scene.layout =
        draft.is_complete
            ? scene_->layout
            : std::make_shared<const Layout>(choose_layout(demand, draft.is_complete));
    Reuse shown(scene_.get(), draft.scene, options_);
    Reuse dropped(draft_ ? &draft_->scene : nullptr, draft.scene, options_);
    draft.scene.blocks.reserve(draft.scene.layout->leaves.size());
    for (const Leaf& leaf : draft.scene.layout->leaves) {
        const Block* known = shown.seek(leaf.key);
        if (known == nullptr) known = dropped.seek(leaf.key);
        reassign(draft.scene.blocks.emplace_back(known != nullptr ? *known : Block{}), leaf,
                 options_.seams);
    }
    jobs_ = plan_jobs(draft.scene.shape, demand.viewers, draft.scene.blocks);
    draft_ = std::make_unique<Draft>(std::move(draft));
    return jobs_;
}

std::uint64_t SceneBuilder::run(const ColumnJob& job) {
    Draft& draft = *draft_;
    return build_column(draft.scene.field, options_, draft.scene.shape,
                        std::span(draft.scene.blocks).subspan(job.first, job.count))
        .blocks;
}

/// Adds what brings a block with a surface to the screen; `before` is its key's block there now.
void SceneBuilder::describe(Block& block, const Block* before, Step& step) {
    TerrainMesh& product = block.product;
    const SideMask mask = block.leaf.coarser_sides;
    // An edit nearby often leaves a mesh as it was; the host then keeps what it has.
    if (product.id == MeshId{} && before != nullptr && before->mesh && before->leaf == block.leaf &&
        *before->mesh == *block.mesh) {
        block.mesh = before->mesh;
        product = before->product;
    } else if (product.id == MeshId{}) {
        product.id = MeshId{++last_id_};
        if (before != nullptr && before->mesh) product.replaces = before->product.id;
        step.added.push_back(product);
        step.shown.push_back({product.id, mask, true, product.replaces, before != nullptr});
        product.collider.reset();  // The host's from here on, to free on a thread of its choice.
    } else if (options_.seams == SeamForm::Shader && before != nullptr &&
               before->leaf.coarser_sides != mask) {
        step.shown.push_back({product.id, mask, false, {}});
    }
}

Step SceneBuilder::commit() {
    Draft& draft = *draft_;
    Scene& scene = draft.scene;
    Step step{.demand = draft.demand, .fulfils = draft.is_complete ? draft.demand->revision : 0};
    Cursor old_blocks(blocks());
    for (Block& block : draft.scene.blocks) {
        if (!block.mesh) continue;
        describe(block, old_blocks.seek(block.leaf.key), step);
        const Mesh& mesh = *block.mesh;
        ++scene.meshes;
        scene.triangles += mesh.indices.size() / 3;
        scene.mesh_bytes += bytes_of(mesh);
    }
    Cursor new_blocks(draft.scene.blocks);
    for (const Block& before : blocks()) {
        if (!before.mesh) continue;
        const Block* const after = new_blocks.seek(before.leaf.key);
        if (after == nullptr || after->product.id != before.product.id)
            step.hidden.push_back({before.product.id, after != nullptr});
    }
    std::ranges::sort(step.added, {}, [&](const TerrainMesh& added) {
        return remoteness(scene.shape, draft.demand->viewers,
                          BlockKey::at(added.mesh->lod, added.mesh->block));
    });
    step.scene = scene_ = std::make_shared<const Scene>(std::move(scene));
    upheavals_ = draft.demand->upheavals;
    view_revision_ = draft.demand->view_revision;
    incomplete_scenes_ = draft.is_complete ? 0 : incomplete_scenes_ + 1;
    draft_.reset();
    return step;
}

}  // namespace karst
