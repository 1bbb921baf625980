#include "terrain/scheduler.h"

#include <algorithm>
#include <utility>

namespace karst {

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
    executor_->submit([self = shared_from_this()] {
        Lock lock(self->mutex_);
        while (self->advance(lock)) {
        }
        --self->workers_;
    });
}

/// Submits tasks until `wanted` are on their way, as far as the executor has threads.
void Scheduler::recruit(Lock& lock, std::size_t wanted) {
    if (executor_ == nullptr) return;
    wanted = std::min<std::size_t>(wanted, std::max(executor_->concurrency(), 1));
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
    const Demand demand = demand_.value();
    std::span<const ColumnJob> jobs;
    phase_ = Phase::Busy;
    if (!unlocked(lock, [&] { jobs = builder_.plan(demand); })) {
        phase_ = Phase::Idle;
        return;
    }
    phase_ = Phase::Building;
    jobs_ = jobs;
    planned_upheavals_ = demand.upheavals;
    is_cancelled_ = false;
    for (const ColumnJob& job : jobs) progress_.blocks_queued += job.count;
    recruit(lock, jobs.size());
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
    phase_ = Phase::Idle;
}

bool Scheduler::advance(Lock& lock) {
    if (is_stopped_) return false;
    if (phase_ == Phase::Building && !jobs_.empty() && may_cancel_ &&
        demand_.value().upheavals != planned_upheavals_)
        cancel();
    if (should_plan()) {
        plan(lock);
    } else if (phase_ == Phase::Building && !jobs_.empty()) {
        run_job(lock);
    } else if (phase_ == Phase::Building && jobs_running_ == 0) {
        conclude(lock);
    } else {
        return false;
    }
    return true;
}

bool Scheduler::work_once() {
    Lock lock(mutex_);
    return advance(lock);
}

std::optional<Step> Scheduler::exchange(const Demand& demand, bool takes_step, Progress& progress) {
    Lock lock(mutex_, std::try_to_lock);
    if (!lock.owns_lock()) return std::nullopt;
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
    if (!demand_ || demand_->revision != demand.revision) demand_ = demand;
    progress = progress_;
    std::optional<Step> step = takes_step ? std::exchange(outbox_, std::nullopt) : std::nullopt;
    if (executor_ == nullptr || workers_ > 0 || !should_plan()) return step;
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
    demand_.reset();
    outbox_.reset();
}

}  // namespace karst
