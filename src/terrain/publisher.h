#pragma once

#include <deque>
#include <map>
#include <optional>

#include "terrain/step.h"

namespace karst {

/// Hands steps out to the host, within its budget: first a step's meshes, then all of its switches
/// at once, and the meshes that it retired once they have faded.
class Publisher {
public:
    explicit Publisher(double fade_duration) : fade_duration_(fade_duration) {}

    [[nodiscard]] bool takes_step() const;
    void take(Step step);

    /// The demand of the step that is being handed out, or null.
    [[nodiscard]] const Demand* pending_demand() const {
        return step_ ? step_->demand.get() : nullptr;
    }
    /// Drops that step if the demand has outdated it and it would take a while yet, and tells if it
    /// did. Never twice in a row, or constant change would show nothing.
    bool drop_if_outdated(const Demand& demand, const UpdateBudget& budget);

    /// Fills everything but `changes.ready`.
    void publish(double elapsed_seconds, const UpdateBudget& budget, TerrainChanges& changes);

    /// What is shown; null before the first step.
    [[nodiscard]] const std::shared_ptr<const Scene>& scene() const { return scene_; }
    /// The scene before it, for the caller to take: freeing one takes long enough to leave to a
    /// worker.
    [[nodiscard]] std::shared_ptr<const Scene>& retired() { return retired_; }
    /// Whether this revision of the demand is shown, with nothing left to hand out.
    [[nodiscard]] bool has_settled_on(std::uint64_t revision) const;
    [[nodiscard]] std::size_t additions_waiting() const {
        return step_ ? step_->added.size() - handed_out_ : 0;
    }
    [[nodiscard]] std::size_t removals_waiting() const { return removals_.size(); }

private:
    struct Fade {
        double progress;
        bool fades_in;
    };

    void switch_to(Step& step, TerrainChanges& changes);
    void advance_fades(double elapsed_seconds);

    double fade_duration_;
    std::optional<Step> step_;
    std::size_t handed_out_ = 0;
    bool may_drop_ = true;
    std::shared_ptr<const Scene> scene_;
    std::shared_ptr<const Scene> retired_;
    std::uint64_t fulfilled_ = 0;
    std::map<MeshId, Fade> fades_;
    std::deque<MeshId> removals_;
};

}  // namespace karst
