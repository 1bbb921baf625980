#pragma once

#include <array>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>

#include "terrain/detail_queue.h"
#include "terrain/scene_builder.h"

namespace karst {

/// Drives a `SceneBuilder`, and when that has no work a `DetailQueue`, from any number of threads.
/// It is the only state that they share with the host's thread. Its lock is never held during work.
class Scheduler : public std::enable_shared_from_this<Scheduler> {
public:
    /// `executor` may be null; the host then calls `work_once`.
    Scheduler(const TerrainOptions& options, Executor* executor);

    struct Progress {
        std::size_t blocks_queued = 0;
        std::uint64_t blocks_built = 0;
        std::uint64_t blocks_cancelled = 0;
        /// Every scene that is still to come from here is for one of these, or for a later demand.
        std::array<DemandPtr, 3> demands;
    };

    struct DetailExchange {
        const DetailRequest& request;
        std::size_t most_maps;
        DetailDelivery& delivery;
    };

    /// Leaves the demand and, if `takes_step`, gives the next step if there is one. Does nothing if
    /// a worker has the lock just now. Throws what a job threw.
    std::optional<Step> exchange(const Demand& demand, bool takes_step, Progress& progress,
                                 const DetailExchange& detail);

    /// Has a worker free the scene, if one is at work anyway; else it is freed here.
    void discard(std::shared_ptr<const Scene> scene);

    /// Plans, runs one job or commits; false if there is nothing to do.
    bool work_once();

    /// Returns once no work is running and none will start.
    void stop();

private:
    enum class Phase : std::uint8_t { Idle, Busy, Building };
    using Lock = std::unique_lock<std::mutex>;

    [[nodiscard]] bool should_plan() const;
    bool advance(Lock& lock);
    void plan(Lock& lock);
    void run_job(Lock& lock);
    void conclude(Lock& lock);
    void cancel();
    void plan_details(Lock& lock);
    void run_detail_slice(Lock& lock);
    [[nodiscard]] bool may_run_detail() const;
    [[nodiscard]] bool needs_worker() const;
    template <class Work>
    bool unlocked(Lock& lock, Work&& work);
    void recruit(Lock& lock, std::size_t wanted);
    void submit_worker();
    void work_as_task(bool is_inline);
    [[nodiscard]] bool should_cancel() const;

    SceneBuilder builder_;
    Executor* executor_;
    std::size_t most_workers_ = 0;

    std::mutex mutex_;
    std::condition_variable quiet_;
    DetailQueue details_;
    DemandPtr demand_;
    DemandPtr planned_;  ///< The demand of the scene being built, if there is one.
    std::optional<Step> outbox_;
    std::shared_ptr<const Scene> litter_;
    std::exception_ptr error_;
    Progress progress_;
    Phase phase_ = Phase::Idle;
    std::span<const ColumnJob> jobs_;  ///< Those that no worker has taken.
    std::uint64_t fulfilled_ = 0;      ///< The revision of the demand that the last step met.

    bool is_cancelled_ = false;
    /// False for the scene that follows a cancelled one, or constant change would show nothing.
    bool may_cancel_ = true;
    bool is_stopped_ = false;
    int jobs_running_ = 0;
    std::size_t detail_workers_ = 0;  ///< Those that are busy with detail maps just now.
    int running_ = 0;                 ///< Threads that are working outside the lock.
    std::size_t workers_ = 0;         ///< Tasks that were submitted and have not ended.
};

}  // namespace karst
