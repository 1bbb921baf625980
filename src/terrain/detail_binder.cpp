#include "terrain/detail_binder.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace karst {
namespace {

/// A map from farther up is too coarse to be better than none.
constexpr int kMostAncestors = 4;

}  // namespace

void DetailBinder::set_options(std::optional<DetailOptions> options) {
    if (!options && !request_.options) return;
    request_.options =
        options ? std::make_shared<const DetailOptions>(std::move(*options)) : nullptr;
    request_.scene.reset();
    ++request_.revision;
    ++request_.epoch;
    has_new_options_ = true;
}

bool DetailBinder::has_settled(const DetailDelivery& delivery) const {
    return !has_new_options_ && (!request_.options || delivery.fulfils == request_.revision) &&
           fading_.empty() && removals_.empty();
}

void DetailBinder::track(const std::shared_ptr<const Scene>& scene) {
    if (!request_.options || scene == request_.scene) return;
    if (request_.scene && !have_same_generator(scene->field, request_.scene->field)) {
        ++request_.epoch;
        latest_.clear();
    }
    request_.scene = scene;
    ++request_.revision;
}

void DetailBinder::bind(MeshId id, DetailMapId map) {
    const DetailMapId before = std::exchange(users_.at(id).map, map);
    if (before == map) return;
    changed_.insert(id);
    if (map != DetailMapId{}) maps_.at(map).users.insert(id);
    if (before == DetailMapId{}) return;
    Map& left = maps_.at(before);
    left.users.erase(id);
    if (!left.users.empty()) return;
    if (const auto latest = latest_.find(left.key);
        latest != latest_.end() && latest->second == before)
        latest_.erase(latest);
    fading_.erase(before);
    removals_.push_back(before);
}

void DetailBinder::inherit(MeshId id) {
    const User& user = users_.at(id);
    if (latest_.empty() || user.map != DetailMapId{} || user.key.lod < request_.options->first_lod)
        return;
    BlockKey key = user.key;
    for (int level = 0; level <= kMostAncestors; ++level, key = key.parent()) {
        if (const auto found = latest_.find(key); found != latest_.end())
            return bind(id, found->second);
    }
}

/// The shown come before the removed, whose maps they may inherit.
void DetailBinder::follow(const TerrainChanges& changes) {
    for (const TerrainMesh& added : changes.added)
        users_.emplace(added.id, User{BlockKey::at(added.mesh->lod, added.mesh->block)});
    for (const ShownMesh& shown : changes.shown) inherit(shown.id);
    for (const MeshId id : changes.removed) {
        bind(id, {});
        changed_.erase(id);
        users_.erase(id);
    }
}

void DetailBinder::adopt(std::shared_ptr<const DetailMap> map, const Scene& scene,
                         TerrainChanges& changes) {
    const BlockKey key = BlockKey::at(map->lod, map->block);
    const Leaf* const leaf = scene.layout->find(key);
    if (leaf == nullptr) return;
    const Block& block = scene.blocks[leaf - scene.layout->leaves.data()];
    if (!block.has_surface()) return;
    const MeshId mesh = block.product.id;
    // It goes on from the borrowed map's fade, so that the detail never dips.
    const DetailMapId borrowed = users_.at(mesh).map;
    const double fade = fade_duration_ == 0         ? 1
                        : borrowed != DetailMapId{} ? maps_.at(borrowed).fade
                                                    : 0;
    const DetailMapId id{++last_id_};
    const std::size_t bytes = map->atlas.bytes.size() + map->lookup.bytes.size();
    maps_.emplace(id, Map{key, bytes, fade});
    bytes_ += bytes;
    latest_[key] = id;
    if (fade < 1) fading_.insert(id);
    bind(mesh, id);
    changes.added_maps.push_back({id, std::move(map)});
}

void DetailBinder::advance_fades(double elapsed_seconds) {
    for (auto id = fading_.begin(); id != fading_.end();) {
        Map& map = maps_.at(*id);
        map.fade = std::min(1.0, map.fade + elapsed_seconds / fade_duration_);
        changed_.insert(map.users.begin(), map.users.end());
        id = map.fade < 1 ? std::next(id) : fading_.erase(id);
    }
}

DetailBinding DetailBinder::binding_of(MeshId id) const {
    const User& user = users_.at(id);
    if (user.map == DetailMapId{}) return {id};
    const Map& map = maps_.at(user.map);
    const int levels = map.key.lod - user.key.lod;
    DetailBinding binding{
        id, user.map, {}, std::ldexp(1.0F, -levels), static_cast<float>(map.fade)};
    for (int axis = 0; axis < 3; ++axis) {
        const int within = user.key.block()[axis] & ((1 << levels) - 1);
        binding.offset[axis] = static_cast<float>(within * block_size_) * binding.scale;
    }
    return binding;
}

void DetailBinder::publish(const std::shared_ptr<const Scene>& scene,
                           std::vector<std::shared_ptr<const DetailMap>>& finished,
                           double elapsed_seconds, const UpdateBudget& budget,
                           TerrainChanges& changes) {
    if (std::exchange(has_new_options_, false)) {
        for (const auto& [id, user] : users_) bind(id, {});
    }
    const std::uint64_t epoch = request_.epoch;
    track(scene);
    if (request_.epoch != epoch) finished.clear();
    advance_fades(elapsed_seconds);
    follow(changes);
    for (auto& map : finished) adopt(std::move(map), *scene, changes);
    finished.clear();

    for (const MeshId id : changed_) changes.mapped.push_back(binding_of(id));
    changed_.clear();
    for (; !removals_.empty() && changes.removed_maps.size() < budget.removals;
         removals_.pop_front()) {
        changes.removed_maps.push_back(removals_.front());
        bytes_ -= maps_.extract(removals_.front()).mapped().bytes;
    }
}

}  // namespace karst
