#pragma once

#include <algorithm>

#include "detail/plan.h"
#include "detail/rows.h"
#include "eval/evaluator.h"
#include "field/cells.h"
#include "field/point_sampler.h"

namespace karst::texels {

/// The edited field at points that are given in cells from a block's origin.
template <class T>
class BlockProbe {
public:
    explicit BlockProbe(Simd simd) : evaluator_(simd), edited_(simd) {}

    /// Until the next call, all points lie in `cells`.
    void focus(const DetailPlan& plan, const Box& cells) {
        plan_ = &plan;
        const FieldView& view = view_of(plan.field);
        const Box box = with_cells(
            {plan.origin + cells.min * plan.cell_size, plan.origin + cells.max * plan.cell_size},
            view.world);
        is_edited_ = view.edits.reaches(box);
        tape_ = &view.program.sdf;
        if (tape_->choices > 0 && view.world.optimizations.pruning)
            tape_ = &evaluator_.focus(*tape_, box);
    }

    void sample(const Rows& points, std::size_t count, Row& values) {
        if (is_edited_) return sample_with_edits(points, count, values);
        const double cell_size = plan_->cell_size;
        for (int axis = 0; axis < 3; ++axis) {
            const double origin = plan_->origin[axis];
            Lanes<T>& row = world_[axis];
            for (std::size_t i = 0; i < count; ++i)
                row[i] = static_cast<T>(origin + points[axis][i] * cell_size);
            std::fill(row.begin() + count, row.begin() + padded(count), row[0]);
        }
        evaluator_.evaluate(*tape_, {world_[0].data(), world_[1].data(), world_[2].data()}, count);
        const T* const results = evaluator_.values(tape_->outputs[0]);
        for (std::size_t i = 0; i < count; ++i) values[i] = limited(results[i]);
    }

private:
    static float limited(float value) {
        return smaller(larger(value, -kLargestValue), kLargestValue) + 0.0F;
    }
    static float limited(double value) { return limited(narrow<float>(value)); }

    void sample_with_edits(const Rows& points, std::size_t count, Row& values) {
        for (std::size_t i = 0; i < count; ++i) {
            positions_[i] =
                plan_->origin + Vec3{points[0][i], points[1][i], points[2][i]} * plan_->cell_size;
        }
        const auto samples =
            edited_.sample(view_of(plan_->field), *tape_, {positions_.data(), count}, false);
        for (std::size_t i = 0; i < count; ++i) values[i] = limited(samples[i].sdf);
    }

    std::array<Lanes<T>, 3> world_;
    Evaluator<T> evaluator_;
    PointSampler<T> edited_;
    std::array<Vec3, kBatchSize> positions_;
    const DetailPlan* plan_ = nullptr;
    const Tape* tape_ = nullptr;
    bool is_edited_ = false;
};

}  // namespace karst::texels
