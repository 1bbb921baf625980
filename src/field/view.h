#pragma once

#include <memory>
#include <span>

#include "base/lattice.h"
#include "base/scratch_pool.h"
#include "edits/edit_layer.h"
#include "graph/program.h"
#include "karst/field.h"

namespace karst {

/// What the readers of a field see of it. It cannot make or change a snapshot, and lives no longer
/// than its field.
struct FieldView {
    const World& world;
    const Program& program;  ///< The generator.
    EditLayer edits;         ///< The world's modifiers included.
    ScratchPool& scratch;

    /// Whether the world has block types and no distances, so that each voxel is a cube.
    [[nodiscard]] bool has_cubes() const { return program.info.has_type && !program.info.has_sdf; }

    template <class Scratch>
    [[nodiscard]] ScratchPool::Loan<Scratch> borrow() const {
        return scratch.borrow<Scratch>(program.info.simd);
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

/// Copies of a field give the same address.
[[nodiscard]] const FieldView& view_of(const Field& field);

/// Snapshots that share it differ only in their edits and modifiers. Holding it keeps its address
/// from being used again.
[[nodiscard]] const std::shared_ptr<const Program>& generator_of(const Field& field);

[[nodiscard]] inline bool have_same_generator(const Field& a, const Field& b) {
    return generator_of(a) == generator_of(b);
}

/// Each throws `Error` on what `Field::range` and `Field::sample` refuse.
void check_box(const Box& box, std::string_view name);
void check_positions(std::span<const Vec3> positions, std::size_t values);

}  // namespace karst
