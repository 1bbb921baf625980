#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <span>

#include "base/scratch_pool.h"
#include "graph/program.h"
#include "karst/field.h"

namespace karst {

/// A coordinate as a tape reads it.
template <class T>
T narrow(double value) {
    constexpr double kLargest = std::numeric_limits<T>::max();
    return static_cast<T>(std::clamp(value, -kLargest, kLargest));
}

struct Field::State {
    World world;
    Program program;
    std::shared_ptr<ScratchPool> scratch;  ///< Shared with the snapshots made from this one.

    template <class Scratch>
    [[nodiscard]] ScratchPool::Loan<Scratch> borrow() const {
        return scratch->borrow<Scratch>(program.info.simd);
    }

    /// Calls `work` with a zero of the type that the world's tapes run in.
    template <class Work>
    decltype(auto) in_precision(Work&& work) const {
        if (world.precision == Precision::Double) return work(0.0);
        return work(0.0F);
    }

    /// Runs a tape at finite positions. `values` gets all of its outputs for one position, then
    /// those for the next.
    void evaluate(const Tape& tape, std::span<const Vec3> positions,
                  std::span<double> values) const;
};

}  // namespace karst
