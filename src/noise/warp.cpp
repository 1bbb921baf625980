// Domain warps: positions moved by the octaves of a vector-valued basis.

#include <utility>

#include "noise/glsl_forms.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/warp.cpp"
#include <hwy/foreach_target.h>

#include "noise/positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

class WarpKernel final : public TypedKernel<WarpKernel> {
public:
    WarpKernel(OctavePlan plan, bool progressive)
        : plan_(std::move(plan)), progressive_(progressive) {}

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        CoordinateArrays<float> shift;
        Coordinates<T> moved = first_three(batch.in);
        FramedPoints<T> points;
        for (std::size_t octave = 0; octave < plan_.octaves.size(); ++octave) {
            if (octave == 0 || progressive_) {
                points.set(plan_.frame, plan_.dimensions, moved, batch.count);
            }
            plan_.basis->sample(points.at(plan_.octaves[octave].frequency),
                                static_cast<int>(octave), pointers_to(shift));
            displace(moved, shift, plan_.octaves[octave].weight, batch.count, batch.out);
            moved = first_three(batch.out);
        }
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        const std::size_t count = batch.count;
        Balls<T> balls;
        CoordinateArrays<float> least, most;
        Coordinates<T> low = first_three(batch.in_low);
        Coordinates<T> high = first_three(batch.in_high);
        FramedPoints<T> centres;
        for (std::size_t octave = 0; octave < plan_.octaves.size(); ++octave) {
            if (octave == 0 || progressive_) {
                enclose(low, high, plan_.dimensions, plan_.frame.kind, count, balls);
                centres.set(plan_.frame, plan_.dimensions, first_three(pointers_to(balls.centre)),
                            count);
            }
            bound_octave(plan_, octave, centres, balls.radius.data(), count, plan_.dimensions,
                         pointers_to(least), pointers_to(most));
            const float weight = plan_.octaves[octave].weight;
            displace(low, weight < 0 ? most : least, weight, count, batch.out_low);
            displace(high, weight < 0 ? least : most, weight, count, batch.out_high);
            low = first_three(batch.out_low);
            high = first_three(batch.out_high);
        }
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return warp_glsl(out, plan_, progressive_);
    }

    [[nodiscard]] int cost() const override { return plan_.cost(); }

private:
    template <class T>
    void displace(Coordinates<T> from, const CoordinateArrays<float>& shift, float weight,
                  std::size_t count, std::array<T*, 3> to) const {
        for (std::size_t axis = 0; axis < static_cast<std::size_t>(plan_.dimensions); ++axis) {
            for (std::size_t i = 0; i < count; i += kLanes<T>) {
                // Adding zero keeps the sign of a zero coordinate out of the result.
                const Pack<T> step = load_as<T>(&shift[axis][i]) * weight + 0;
                store(load(from[axis] + i) + step, to[axis] + i);
            }
        }
    }

    OctavePlan plan_;
    bool progressive_;
};

KernelPtr new_warp_kernel(OctavePlan plan, bool progressive) {
    return std::make_shared<WarpKernel>(std::move(plan), progressive);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

KernelPtr make_warp_kernel(OctavePlan plan, bool progressive, Simd simd) {
    return KARST_DISPATCH(simd, new_warp_kernel)(std::move(plan), progressive);
}

}  // namespace karst
#endif
