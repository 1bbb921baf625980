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
    explicit Cursor(const Scene* scene) : scene_(scene) {}

    const Block* seek(const BlockKey& key) {
        if (scene_ == nullptr) return nullptr;
        const std::vector<Leaf>& leaves = scene_->layout->leaves;
        while (next_ < leaves.size() && leaves[next_].key < key) ++next_;
        return next_ < leaves.size() && leaves[next_].key == key ? &scene_->blocks[next_] : nullptr;
    }

private:
    const Scene* scene_;
    std::size_t next_ = 0;
};

/// The blocks of an earlier scene that still hold in a later one.
class Reuse {
public:
    Reuse(const Scene* earlier, const Scene& later, const TerrainOptions& options)
        : later_(later), options_(options) {
        if (earlier == nullptr || !have_same_generator(earlier->field, later.field)) return;
        cursor_ = Cursor(earlier);
        edits_ = Difference(view_of(earlier->field).edits, view_of(later.field).edits);
    }

    const Block* seek(const BlockKey& key) {
        const Block* const block = cursor_.seek(key);
        if (block == nullptr || edits_.empty()) return block;
        return is_outdated(*block, edits_, later_.shape, options_) ? nullptr : block;
    }

private:
    const Scene& later_;
    const TerrainOptions& options_;
    Cursor cursor_{nullptr};
    Difference edits_;
};

template <class... Vectors>
std::size_t bytes_in(const Vectors&... vectors) {
    return ((vectors.capacity() * sizeof(typename Vectors::value_type)) + ...);
}

Scene::Totals totals_of(const Block& block) {
    if (!block.mesh) return {block.has_surface() ? 1U : 0U, block.triangles, 0};
    const Mesh& m = *block.mesh;
    return {
        1, block.triangles,
        bytes_in(m.positions, m.normals, m.indices, m.materials, m.types, m.occlusion, m.seams)};
}

/// `after` has a mesh. That of `before` may be forgotten.
bool have_same_mesh(const Block& before, const Block& after) {
    if (before.triangles != after.triangles) return false;
    return before.mesh ? *before.mesh == *after.mesh : before.digest == after.digest;
}

/// Hides a block's mesh unless it lives on in `after`, its key's next block.
void retire(const Block& before, const Block* after, Step& step) {
    if (before.has_surface() && (after == nullptr || after->product.id != before.product.id))
        step.hidden.push_back({before.product.id, after != nullptr});
}

/// The leaves that have no block in the scene.
std::vector<BlockKey> new_keys(const Layout& layout, const Scene* scene) {
    std::vector<BlockKey> keys;
    Cursor cursor(scene);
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
    const std::vector<BlockKey> missing = new_keys(layout, scene_.get());
    is_complete = true;
    if (missing.size() <= kLargeStep || (shape.lod_count > 1 && !may_sketch(demand))) return layout;

    if (shape.lod_count > 1) {
        // The whole view, but fine only right around the viewers: a part of it would not be closed.
        Layout sketch = plan_layout(shape, demand.viewers, previous, kFirstDetail);
        const std::size_t sketched = new_keys(sketch, scene_.get()).size();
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

/// Only edits have come since the last scene: it keeps its layout, and redoes the blocks near them.
void SceneBuilder::plan_edits(Draft& draft) const {
    Scene& scene = draft.scene;
    const Field field = scene.field;
    scene = *scene_;
    scene.field = field;
    const Difference edits(view_of(scene_->field).edits, view_of(field).edits);
    const std::vector<Leaf>& leaves = scene.layout->leaves;
    for (int lod = 0; lod < scene.shape.lod_count && !edits.empty(); ++lod) {
        const double width = scene.shape.width(lod);
        const Box near = grown(edits.extent(scene.blocks.largest_sample(lod)), width / 4);
        const auto is_before = [&](const Leaf& leaf) {
            return leaf.key.lod != lod ? leaf.key.lod < lod
                                       : (leaf.key.z + 1.0) * width < near.min.z;
        };
        for (auto leaf = std::ranges::partition_point(leaves, is_before);
             leaf != leaves.end() && leaf->key.lod == lod && leaf->key.z * width <= near.max.z;
             ++leaf) {
            const auto position = static_cast<std::size_t>(leaf - leaves.begin());
            if ((leaf->key.x + 1.0) * width < near.min.x || leaf->key.x * width > near.max.x)
                continue;
            if (!is_within(near, scene.shape.box(leaf->key)) ||
                !is_outdated(scene.blocks[position], edits, scene.shape, options_))
                continue;
            draft.positions.push_back(position);
            draft.blocks.push_back({*leaf});
        }
    }
}

void SceneBuilder::plan_view(Draft& draft, const Scene* unfinished) const {
    Scene& scene = draft.scene;
    scene.layout = std::make_shared<const Layout>(choose_layout(*draft.demand, draft.is_complete));
    Reuse shown(scene_.get(), scene, options_);
    Reuse dropped(unfinished, scene, options_);
    draft.blocks.reserve(scene.layout->leaves.size());
    for (const Leaf& leaf : scene.layout->leaves) {
        const Block* known = shown.seek(leaf.key);
        if (known == nullptr) known = dropped.seek(leaf.key);
        reassign(draft.blocks.emplace_back(known != nullptr ? *known : Block{}), leaf,
                 options_.seams);
    }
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
    const std::unique_ptr<Draft> dropped = std::move(draft_);
    const bool reuses = dropped && !dropped->has_only_edits;
    if (reuses) dropped->scene.blocks = BlockList(std::move(dropped->blocks));
    Draft draft{latest, {demand.field, demand.shape}};
    draft.has_only_edits =
        scene_ && incomplete_scenes_ == 0 && demand.view_revision == view_revision_;
    draft.has_only_edits ? plan_edits(draft) : plan_view(draft, reuses ? &dropped->scene : nullptr);
    jobs_ = plan_jobs(draft.scene.shape, demand.viewers, draft.blocks);
    draft_ = std::make_unique<Draft>(std::move(draft));
    return jobs_;
}

std::uint64_t SceneBuilder::run(const ColumnJob& job) {
    Draft& draft = *draft_;
    return build_column(draft.scene.field, options_, draft.scene.shape,
                        std::span(draft.blocks).subspan(job.first, job.count))
        .blocks;
}

/// Adds what brings a block with a surface to the screen; `before` is its key's block there now.
void SceneBuilder::describe(Block& block, const Block* before, Step& step) {
    TerrainMesh& product = block.product;
    const SideMask mask = block.leaf.coarser_sides;
    // An edit nearby often leaves a mesh as it was; the host then keeps what it has.
    if (product.id == MeshId{} && before != nullptr && before->leaf == block.leaf &&
        have_same_mesh(*before, block)) {
        block.mesh = before->mesh;
        product = before->product;
    } else if (product.id == MeshId{}) {
        product.id = MeshId{++last_id_};
        if (before != nullptr && before->has_surface()) product.replaces = before->product.id;
        step.added.push_back(product);
        step.shown.push_back({product.id, mask, true, product.replaces, before != nullptr});
        product.collider.reset();  // The host's from here on, to free on a thread of its choice.
    } else if (options_.seams == SeamForm::Shader && before != nullptr &&
               before->leaf.coarser_sides != mask) {
        step.shown.push_back({product.id, mask, false, {}});
    }
    if (options_.forgets_meshes) block.mesh = product.mesh = nullptr;
}

void SceneBuilder::commit_edits(Draft& draft, Step& step) {
    for (std::size_t i = 0; i < draft.blocks.size(); ++i) {
        const Block& before = scene_->blocks[draft.positions[i]];
        Block& block = draft.blocks[i];
        if (block.has_surface()) describe(block, &before, step);
        retire(before, &block, step);
        draft.scene.totals += totals_of(block);
        draft.scene.totals -= totals_of(before);
    }
    draft.scene.blocks = scene_->blocks.with(draft.positions, draft.blocks);
}

void SceneBuilder::commit_view(Draft& draft, Step& step) {
    Cursor old_blocks(scene_.get());
    for (Block& block : draft.blocks) {
        if (!block.has_surface()) continue;
        describe(block, old_blocks.seek(block.leaf.key), step);
        draft.scene.totals += totals_of(block);
    }
    draft.scene.blocks = BlockList(std::move(draft.blocks));
    Cursor new_blocks(&draft.scene);
    for (std::size_t i = 0; scene_ && i < scene_->layout->leaves.size(); ++i) {
        const Block& before = scene_->blocks[i];
        if (before.has_surface()) retire(before, new_blocks.seek(before.leaf.key), step);
    }
}

Step SceneBuilder::commit() {
    const std::unique_ptr<Draft> finished = std::move(draft_);
    Draft& draft = *finished;
    Scene& scene = draft.scene;
    Step step{.demand = draft.demand, .fulfils = draft.is_complete ? draft.demand->revision : 0};
    draft.has_only_edits ? commit_edits(draft, step) : commit_view(draft, step);
    std::ranges::sort(step.added, {}, [&](const TerrainMesh& added) {
        return remoteness(scene.shape, draft.demand->viewers,
                          BlockKey::at(added.mesh->lod, added.mesh->block));
    });
    step.scene = scene_ = std::make_shared<const Scene>(std::move(scene));
    upheavals_ = draft.demand->upheavals;
    view_revision_ = draft.demand->view_revision;
    incomplete_scenes_ = draft.is_complete ? 0 : incomplete_scenes_ + 1;
    return step;
}

}  // namespace karst
