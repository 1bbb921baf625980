#pragma once

#include <span>
#include <vector>

#include "edits/selection.h"
#include "field/state.h"

namespace karst {

struct PointSample {
    double sdf = 0;
    Coat coat;
    std::uint16_t type = 0;  ///< Only if it was asked for.
    bool is_stored = false;
};

/// The generator with its edits, at any finite positions.
template <class T>
class PointSampler {
public:
    explicit PointSampler(Simd simd) : selection_(simd) {}

    /// `sdf` is the generator's tape, or a coarsened form. For `among`, see `SelectionRequest`. The
    /// result lasts until the next call.
    std::span<const PointSample> sample(const Field::State& state, const Tape& sdf,
                                        std::span<const Vec3> positions, bool wants_types,
                                        const std::vector<Carver>* among = nullptr);

private:
    /// A position that is sampled as it is, or the eight corners that are blended for it.
    struct Reading {
        std::size_t first_probe;
        std::optional<Vec3> t;
    };

    void plan(std::span<const Vec3> positions);
    void run_probes(std::size_t first, std::size_t count);
    [[nodiscard]] bool carve(std::size_t first, std::size_t count);

    std::array<Lanes<T>, 3> position_;
    Lanes<T> sdf_;
    Lanes<T> first_shape_;
    Lanes<T> material_;
    Lanes<T> type_;
    Selection<T> selection_;

    const Field::State* state_ = nullptr;
    const std::vector<Carver>* among_ = nullptr;
    bool wants_types_ = false;
    std::vector<Reading> readings_;
    std::vector<Vec3> probes_;
    std::vector<StoredVoxel> stored_;  ///< One for each probe, like the next three.
    std::vector<double> generated_sdf_;
    std::vector<double> generated_type_;
    std::vector<PointSample> probed_;
    std::vector<PointSample> samples_;
};

/// The heaviest of a coat and what shows through it.
[[nodiscard]] std::uint8_t material_at(const Field::State& state, const Vec3& position,
                                       const Coat& coat);

/// `Field::sample`, for arguments that were checked.
void sample_output(const Field::State& state, Output output, std::span<const Vec3> positions,
                   std::span<double> values);

}  // namespace karst
