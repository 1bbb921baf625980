#include "terrain/publisher.h"

#include <algorithm>
#include <utility>

namespace karst {
namespace {

/// Past this backlog, a host that frees meshes more slowly than it takes them gets no new ones.
constexpr std::size_t kMostRemovalsWaiting = 4096;

}  // namespace

bool Publisher::takes_step() const { return !step_ && removals_.size() <= kMostRemovalsWaiting; }

void Publisher::take(Step step) {
    step_ = std::move(step);
    handed_out_ = 0;
}

bool Publisher::drop_if_outdated(const Demand& demand, const UpdateBudget& budget) {
    if (!step_ || !may_drop_ || additions_waiting() <= budget.additions ||
        !demand.outdates(*step_->demand))
        return false;
    for (std::size_t i = 0; i < handed_out_; ++i) removals_.push_back(step_->added[i].id);
    step_.reset();
    may_drop_ = false;
    return true;
}

bool Publisher::has_settled_on(std::uint64_t revision) const {
    return fulfilled_ == revision && !step_ && fades_.empty() && removals_.empty();
}

void Publisher::switch_to(Step& step, TerrainChanges& changes) {
    // A new generator's meshes do not cover the old ones, so there is nothing to cross-fade.
    const bool is_new_field = scene_ && !have_same_generator(scene_->field, step.scene->field);
    const bool fades = fade_duration_ > 0 && !is_new_field;
    for (auto& [id, fade] : fades_) fade.progress = is_new_field ? 1 : fade.progress;
    may_drop_ = true;
    for (const Step::Switch& shown : step.shown) {
        changes.shown.push_back({shown.id, shown.transition_mask});
        if (!shown.is_new || !fades) continue;
        // A replacement has the shape of the mesh before it, so it only carries on that one's fade.
        if (!shown.replaces) {
            if (!shown.is_in_place) fades_[shown.id] = {0, true};
        } else if (const auto running = fades_.find(*shown.replaces); running != fades_.end()) {
            fades_[shown.id] = running->second;
        }
    }
    for (const Step::Retired& hidden : step.hidden) {
        changes.hidden.push_back(hidden.id);
        if (fades && !hidden.is_in_place) {
            fades_[hidden.id] = {0, false};
        } else {
            fades_.erase(hidden.id);
            removals_.push_back(hidden.id);
        }
    }
    retired_ = std::exchange(scene_, std::move(step.scene));
    fulfilled_ = step.fulfils;
}

/// Ends the fades that were reported as complete, and moves the others on.
void Publisher::advance_fades(double elapsed_seconds) {
    for (auto entry = fades_.begin(); entry != fades_.end();) {
        Fade& fade = entry->second;
        if (fade.progress < 1) {
            fade.progress = std::min(1.0, fade.progress + elapsed_seconds / fade_duration_);
            ++entry;
            continue;
        }
        if (!fade.fades_in) removals_.push_back(entry->first);
        entry = fades_.erase(entry);
    }
}

void Publisher::publish(double elapsed_seconds, const UpdateBudget& budget,
                        TerrainChanges& changes) {
    advance_fades(elapsed_seconds);
    if (step_) {
        while (handed_out_ < step_->added.size() && changes.added.size() < budget.additions) {
            changes.added.push_back(std::move(step_->added[handed_out_++]));
        }
        if (handed_out_ == step_->added.size()) {
            switch_to(*step_, changes);
            step_.reset();
        }
    }
    for (const auto& [id, fade] : fades_)
        changes.fading.push_back({id, static_cast<float>(fade.progress), fade.fades_in});
    for (; !removals_.empty() && changes.removed.size() < budget.removals; removals_.pop_front()) {
        changes.removed.push_back(removals_.front());
    }
}

}  // namespace karst
