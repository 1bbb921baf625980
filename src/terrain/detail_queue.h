#pragma once

#include <deque>
#include <map>
#include <set>

#include "detail/bake.h"
#include "terrain/step.h"

// The workers' side of detail maps. It follows the scene that the host shows, so that no mesh ever
// waits for a map.

namespace karst {

/// What the host wants maps for.
struct DetailRequest {
    std::shared_ptr<const DetailOptions> options;  ///< Null for none.
    std::shared_ptr<const Scene> scene;            ///< Null without options, or before the first.
    std::uint64_t revision = 0;                    ///< Rises with each change.
    std::uint64_t epoch = 0;  ///< Rises with new options or a new generator: no old map holds.
};

struct DetailDelivery {
    std::vector<std::shared_ptr<const DetailMap>> maps;
    std::uint64_t fulfils = 0;  ///< The last revision of the request for which all were delivered.
    std::size_t queued = 0;
};

/// What a block's map is made from.
struct DetailSource {
    Field field;
    std::shared_ptr<const Mesh> mesh;
    SideMask transition_mask;
    DetailFootprint footprint;  ///< Known once the map is finished.
};

/// One block's map. A single thread at a time advances it, without the lock.
struct DetailJob {
    void advance();

    BlockKey key;
    DetailSource source;
    std::shared_ptr<const DetailOptions> options;
    int block_size;
    std::uint64_t revision;  ///< Like the next, of the request that it is for.
    std::uint64_t epoch;
    double remoteness;
    std::unique_ptr<DetailBake> bake;
    std::shared_ptr<const DetailMap> map;
};

/// Knows which maps are missing or outdated. The scheduler's lock guards it.
class DetailQueue {
public:
    using Sources = std::map<BlockKey, DetailSource>;
    using Jobs = std::deque<std::unique_ptr<DetailJob>>;

    /// A pass over a scene, which runs without the lock.
    struct Survey {
        /// Leaves in `made` the maps that still hold, and puts jobs for the others in `jobs`.
        void run(std::span<const Viewer> viewers);

        DetailRequest request;
        int block_size;
        Sources made;
        Jobs jobs;  ///< The nearest first.
    };

    explicit DetailQueue(int block_size) : block_size_(block_size) {}

    /// Takes the request, and adds up to `most` finished maps to the delivery.
    void exchange(const DetailRequest& request, std::size_t most, DetailDelivery& delivery);

    [[nodiscard]] bool wants_survey() const { return is_stale_ && !is_surveying_; }
    [[nodiscard]] Survey begin_survey();
    void end_survey(Survey& survey, bool succeeded);

    /// False also while the host is far behind in taking maps.
    [[nodiscard]] bool has_job() const;
    [[nodiscard]] std::unique_ptr<DetailJob> take_job();
    void give_back(std::unique_ptr<DetailJob> job, bool succeeded);

    /// Lets go of all work and of the request. It allocates nothing, since a destructor calls it.
    void clear();

    [[nodiscard]] std::size_t jobs_waiting() const { return paused_.size() + waiting_.size(); }
    [[nodiscard]] bool uses_backend() const {
        return request_.options && request_.options->backend;
    }

private:
    int block_size_;
    DetailRequest request_;
    bool is_stale_ = false;
    bool is_surveying_ = false;

    Sources made_;   ///< As the last survey left them.
    Sources fresh_;  ///< Finished since the last survey began.
    Jobs waiting_;
    /// A job that was started is finished, or constant edits would show nothing.
    Jobs paused_;
    std::set<BlockKey> started_;
    std::deque<std::shared_ptr<const DetailMap>> outbox_;
};

}  // namespace karst
