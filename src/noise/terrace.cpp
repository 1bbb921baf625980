// Terraces and a linear remap, applied to the result of another kernel.

#include <utility>

#include "base/glsl_writer.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/terrace.cpp"
#include <hwy/foreach_target.h>

#include "noise/positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

/// Every step rises or falls with its argument, rounding included, so the ends of a range bound it.
class TerraceKernel final : public TypedKernel<TerraceKernel> {
public:
    TerraceKernel(KernelPtr source, const TerracePlan& plan)
        : source_(std::move(source)), plan_(plan) {}

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        source_->evaluate(batch);
        for (std::size_t i = 0; i < batch.count; i += kLanes<T>) {
            store(shaped(load(batch.out[0] + i)), batch.out[0] + i);
        }
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        source_->bound(batch);
        for (std::size_t i = 0; i < batch.count; i += kLanes<T>) {
            const Pack<T> first = shaped(load(batch.out_low[0] + i));
            const Pack<T> last = shaped(load(batch.out_high[0] + i));
            store(hn::Min(first, last), batch.out_low[0] + i);
            store(hn::Max(first, last), batch.out_high[0] + i);
        }
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return glsl_fill(
            "$0\nvalue = karst_terrace(value, $1, $2) * $3 + $4;",
            {source_->glsl(out), out.number(plan_.steps_per_unit), out.number(plan_.steepness),
             out.number(plan_.scale), out.number(plan_.bias)});
    }

    [[nodiscard]] int cost() const override { return source_->cost() + 4; }

private:
    template <Vector V>
    [[nodiscard]] HWY_INLINE V shaped(V value) const {
        if (plan_.steps_per_unit != 0) {
            const V steps = value * plan_.steps_per_unit;
            const V below = hn::Floor(steps);
            const V riser = clamp((steps - below - 0.5) * plan_.steepness + 0.5, 0, 1);
            value = (below + riser) / plan_.steps_per_unit;
        }
        // Adding zero keeps the sign of a zero out of the result.
        return value * plan_.scale + plan_.bias + 0;
    }

    KernelPtr source_;
    TerracePlan plan_;
};

KernelPtr new_terrace_kernel(KernelPtr source, const TerracePlan& plan) {
    return std::make_shared<TerraceKernel>(std::move(source), plan);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

KernelPtr make_terrace_kernel(KernelPtr source, const TerracePlan& plan, Simd simd) {
    return KARST_DISPATCH(simd, new_terrace_kernel)(std::move(source), plan);
}

}  // namespace karst
#endif
