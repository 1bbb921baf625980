#pragma once

#include <deque>
#include <map>

#include "terrain/detail_queue.h"

namespace karst {

/// The host's side of detail maps: decides which map each mesh is drawn with, fades it in, and
/// tells when a map can be freed. Its work is in step with the changes, not with the scene.
class DetailBinder {
public:
    DetailBinder(double fade_duration, int block_size)
        : fade_duration_(fade_duration), block_size_(block_size) {}

    void set_options(std::optional<DetailOptions> options);
    [[nodiscard]] const DetailRequest& request() const { return request_; }

    /// Follows the meshes' part of `changes`, which leads to `scene`, and fills the maps' part.
    /// It empties `finished`.
    void publish(const std::shared_ptr<const Scene>& scene,
                 std::vector<std::shared_ptr<const DetailMap>>& finished, double elapsed_seconds,
                 const UpdateBudget& budget, TerrainChanges& changes);

    [[nodiscard]] bool has_settled(const DetailDelivery& delivery) const;
    [[nodiscard]] std::size_t map_count() const { return maps_.size(); }
    [[nodiscard]] std::size_t map_bytes() const { return bytes_; }

private:
    struct Map {
        BlockKey key;
        std::size_t bytes;
        double fade;
        std::set<MeshId> users;
    };
    struct User {
        BlockKey key;
        DetailMapId map{};
    };

    void track(const std::shared_ptr<const Scene>& scene);
    void follow(const TerrainChanges& changes);
    void inherit(MeshId id);
    void adopt(std::shared_ptr<const DetailMap> map, const Scene& scene, TerrainChanges& changes);
    void bind(MeshId id, DetailMapId map);
    void advance_fades(double elapsed_seconds);
    [[nodiscard]] DetailBinding binding_of(MeshId id) const;

    double fade_duration_;
    int block_size_;
    DetailRequest request_;
    bool has_new_options_ = false;

    /// Every mesh that the host holds, with or without options, since those may be set at any time.
    std::map<MeshId, User> users_;
    std::map<DetailMapId, Map> maps_;
    std::map<BlockKey, DetailMapId> latest_;  ///< For new meshes to inherit.
    std::set<DetailMapId> fading_;
    std::set<MeshId> changed_;
    std::deque<DetailMapId> removals_;
    std::size_t bytes_ = 0;
    std::uint64_t last_id_ = 0;
};

}  // namespace karst
