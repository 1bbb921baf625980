#include "terrain/scheduler.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <thread>
#include <utility>

namespace karst {
namespace {

constexpr std::chrono::milliseconds kTaskLength{2};

}  // namespace

Scheduler::Scheduler(const TerrainOptions& options, Executor* executor)
    : builder_(options), executor_(executor), details_(options.mesh.block_size) {
    if (executor == nullptr) return;
    const int threads = std::max(executor->concurrency(), 1);
    most_workers_ = options.max_workers > 0 ? std::min(options.max_workers, threads) : threads;
}

/// Runs `work` without the lock, and tells whether it succeeded.
template <class Work>
bool Scheduler::unlocked(Lock& lock, Work&& work) {
    std::exception_ptr error;
    ++running_;
    lock.unlock();
    try {
        work();
    } catch (...) {
        error = std::current_exception();
    }
    lock.lock();
    if (--running_ == 0 && is_stopped_) quiet_.notify_all();
    if (!error) return true;
    if (!error_) error_ = std::move(error);
    return false;
}

void Scheduler::submit_worker() {
    const auto is_submitting = std::make_shared<std::atomic<bool>>(true);
    executor_->submit(
        [self = shared_from_this(), is_submitting, thread = std::this_thread::get_id()] {
            self->work_as_task(*is_submitting && thread == std::this_thread::get_id());
        });
    *is_submitting = false;
}

/// Passes the rest on to a new task after a while, so that the host's other jobs get their turn.
/// A task that runs inside `submit` cannot: the calls would nest without end.
void Scheduler::work_as_task(bool is_inline) {
    const auto deadline = std::chrono::steady_clock::now() + kTaskLength;
    Lock lock(mutex_);
    while (advance(lock)) {
        if (is_inline || is_stopped_ || std::chrono::steady_clock::now() < deadline) continue;
        if (unlocked(lock, [this] { submit_worker(); })) return;
        break;
    }
    --workers_;
}

/// Submits tasks until `wanted` are on their way, as far as the executor has threads.
void Scheduler::recruit(Lock& lock, std::size_t wanted) {
    wanted = std::min(wanted, most_workers_);
    for (std::size_t present = workers_; present < wanted && !is_stopped_; ++present) {
        ++workers_;
        if (!unlocked(lock, [this] { submit_worker(); })) --workers_;
    }
}

bool Scheduler::should_plan() const {
    return phase_ == Phase::Idle && demand_ && demand_->revision != fulfilled_ && !outbox_ &&
           !error_;
}

void Scheduler::plan(Lock& lock) {
    const DemandPtr demand = planned_ = demand_;
    std::span<const ColumnJob> jobs;
    phase_ = Phase::Busy;
    if (!unlocked(lock, [&] { jobs = builder_.plan(demand); })) {
        phase_ = Phase::Idle;
        return;
    }
    phase_ = Phase::Building;
    jobs_ = jobs;

    is_cancelled_ = false;
    for (const ColumnJob& job : jobs) progress_.blocks_queued += job.count;
    recruit(lock, jobs.size());
}

bool Scheduler::should_cancel() const {
    if (phase_ != Phase::Building || jobs_.empty()) return false;
    return demand_->restarts != planned_->restarts ||
           (may_cancel_ && demand_->upheavals != planned_->upheavals);
}

void Scheduler::cancel() {
    is_cancelled_ = true;
    jobs_ = {};
    progress_.blocks_cancelled += std::exchange(progress_.blocks_queued, 0);
}

void Scheduler::run_job(Lock& lock) {
    const ColumnJob job = jobs_.front();
    jobs_ = jobs_.subspan(1);
    progress_.blocks_queued -= job.count;
    std::uint64_t built = 0;
    ++jobs_running_;
    if (!unlocked(lock, [&] { built = builder_.run(job); })) cancel();
    --jobs_running_;
    progress_.blocks_built += built;
}

void Scheduler::conclude(Lock& lock) {
    may_cancel_ = !is_cancelled_;
    phase_ = Phase::Busy;
    if (Step step; !is_cancelled_ && unlocked(lock, [&] { step = builder_.commit(); })) {
        fulfilled_ = step.fulfils;
        outbox_ = std::move(step);
    }
    planned_.reset();
    phase_ = Phase::Idle;
}

void Scheduler::plan_details(Lock& lock) {
    DetailQueue::Survey survey = details_.begin_survey();
    const DemandPtr demand = demand_;
    ++detail_workers_;
    const bool succeeded = unlocked(lock, [&] { survey.run(demand->viewers); });
    --detail_workers_;
    details_.end_survey(survey, succeeded);
    if (may_run_detail() && !details_.uses_backend()) recruit(lock, details_.jobs_waiting());
}

/// A backend takes a whole map at once, so only one worker may wait for it.
bool Scheduler::may_run_detail() const {
    return details_.has_job() && !error_ && (detail_workers_ == 0 || !details_.uses_backend());
}

void Scheduler::run_detail_slice(Lock& lock) {
    std::unique_ptr<DetailJob> job = details_.take_job();
    ++detail_workers_;
    const bool succeeded = unlocked(lock, [&] { job->advance(); });
    --detail_workers_;
    details_.give_back(std::move(job), succeeded);
}

/// A worker that is meshing looks for more work afterwards. So does one that makes a detail map,
/// but a mesh does not wait for that if there is another thread.
bool Scheduler::needs_worker() const {
    if (workers_ >= most_workers_) return false;
    if (should_plan()) return workers_ <= detail_workers_;
    if (details_.uses_backend() && workers_ > 0) return false;
    return details_.wants_survey() || may_run_detail();
}

bool Scheduler::advance(Lock& lock) {
    if (is_stopped_) return false;
    if (should_cancel()) cancel();
    if (litter_) {
        unlocked(lock, [scene = std::move(litter_)]() mutable { scene.reset(); });
    } else if (should_plan()) {
        plan(lock);
    } else if (phase_ == Phase::Building && !jobs_.empty()) {
        run_job(lock);
    } else if (phase_ == Phase::Building && jobs_running_ == 0) {
        conclude(lock);
    } else if (details_.wants_survey() && !error_) {
        plan_details(lock);
    } else if (may_run_detail()) {
        run_detail_slice(lock);
    } else {
        return false;
    }
    return true;
}

void Scheduler::discard(std::shared_ptr<const Scene> scene) {
    if (!scene) return;
    const Lock lock(mutex_, std::try_to_lock);
    if (lock.owns_lock() && workers_ > 0 && !litter_) litter_ = std::move(scene);
}

bool Scheduler::work_once() {
    Lock lock(mutex_);
    return advance(lock);
}

std::optional<Step> Scheduler::exchange(const Demand& demand, bool takes_step, Progress& progress,
                                        const DetailExchange& detail) {
    Lock lock(mutex_, std::try_to_lock);
    if (!lock.owns_lock()) return std::nullopt;
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
    if (!demand_ || demand_->revision != demand.revision)
        demand_ = std::make_shared<const Demand>(demand);
    progress = progress_;
    progress.demands = {demand_, planned_, outbox_ ? outbox_->demand : nullptr};
    std::optional<Step> step = takes_step ? std::exchange(outbox_, std::nullopt) : std::nullopt;
    details_.exchange(detail.request, detail.most_maps, detail.delivery);
    if (!needs_worker()) return step;
    // Not through `recruit`, which would wait to take the lock back.
    ++workers_;
    lock.unlock();
    try {
        submit_worker();
    } catch (...) {
        lock.lock();
        --workers_;
        error_ = std::current_exception();
    }
    return step;
}

void Scheduler::stop() {
    Lock lock(mutex_);
    is_stopped_ = true;
    quiet_.wait(lock, [this] { return running_ == 0; });
    // A task that has yet to start keeps this object, but must not keep the host's callbacks.
    builder_ = SceneBuilder({});
    details_.clear();
    demand_.reset();
    planned_.reset();
    outbox_.reset();
    litter_.reset();
}

}  // namespace karst
