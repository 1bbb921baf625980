#pragma once

#include <memory>
#include <span>

#include "base/lattice.h"
#include "base/scratch_pool.h"
#include "edits/edit_layer.h"
#include "graph/program.h"
#include "karst/field.h"

namespace karst {

struct Field::State {
    State(std::shared_ptr<const World> own_world, std::shared_ptr<const Program> own_program,
          std::shared_ptr<ScratchPool> pool)
        : shared_world(std::move(own_world)),
          shared_program(std::move(own_program)),
          world(*shared_world),
          program(*shared_program),
          scratch(std::move(pool)) {}

    std::shared_ptr<const World> shared_world;
    /// Snapshots that share it differ only in their edits and modifiers.
    std::shared_ptr<const Program> shared_program;
    const World& world;
    const Program& program;
    std::shared_ptr<ScratchPool> scratch;  ///< Shared with the snapshots made from this one.
    EditLayer edits;                       ///< The world's modifiers included.

    /// The same world, with this layer over its generator.
    [[nodiscard]] Field snapshot(EditLayer layer) const;

    /// A layer that has the modifiers `earlier`, with this world's in their place.
    [[nodiscard]] EditLayer with_own_modifiers(EditLayer layer,
                                               std::span<const Shape> earlier) const;

    /// Checks a shape for this world, and throws `Error`.
    [[nodiscard]] ShapePtr place(const Shape& shape, Order order) const;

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

    /// Runs a tape of the generator at finite positions. `values` gets all of its outputs for one
    /// position, then those for the next.
    void evaluate(const Tape& tape, std::span<const Vec3> positions,
                  std::span<double> values) const;

    /// The generator's materials.
    void evaluate_mixtures(std::span<const Vec3> positions, std::span<Mixture> mixtures) const;
};

/// Each throws `Error` on what `Field::range` and `Field::sample` refuse.
void check_box(const Box& box, std::string_view name);
void check_positions(std::span<const Vec3> positions, std::size_t values);

[[nodiscard]] inline bool have_same_generator(const Field& a, const Field& b) {
    return a.state().shared_program == b.state().shared_program;
}

}  // namespace karst
