#include <gtest/gtest.h>

#include "noise/worst_case.h"

namespace karst::test {
namespace {

/// A limit must hold. It must also be close, which shows that the search found the worst case.
void expect_just_above(double limit, double found, const char* what, double slack = 0.01) {
    EXPECT_GE(limit, found) << what;
    EXPECT_LE(limit, found * (1 + slack)) << what;
}

TEST(NoiseLimits, AreTheWorstCasesOfTheirLatticeSums) {
    for (const LatticeModel& model : lattice_models()) {
        SCOPED_TRACE(model.name);
        const SmoothLimits& limits = model.claimed;
        expect_just_above(limits.peak, worst_derivative(model, 0), "peak");
        expect_just_above(limits.slope, worst_derivative(model, 1), "slope");
        expect_just_above(limits.omitted.peak, worst_omitted_derivative(model, 0), "omitted", 0.25);
        if (limits.curvature == 0) continue;
        expect_just_above(limits.curvature, worst_derivative(model, 2), "curvature");
        expect_just_above(limits.omitted.slope, worst_omitted_derivative(model, 1), "omitted slope",
                          0.25);
    }
}

}  // namespace
}  // namespace karst::test
