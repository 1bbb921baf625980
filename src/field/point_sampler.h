#pragma once

#include <span>
#include <vector>

#include "edits/edit_runner.h"
#include "field/view.h"

namespace karst {

struct PointSample {
    double sdf = 0;
    Coat coat;
    std::uint16_t type = 0;  ///< Only if it was asked for.
    bool is_held = false;    ///< Whether it is on a voxel of which a chunk holds geometry.
};

/// The generator with its edits, at any finite positions.
template <class T>
class PointSampler {
public:
    explicit PointSampler(Simd simd) : runner_(simd) {}

    /// `sdf` is the generator's tape, or a coarsened form. The result lasts until the next call.
    std::span<const PointSample> sample(const FieldView& view, const Tape& sdf,
                                        std::span<const Vec3> positions, bool wants_types);

    /// Only the distances, where no chunk acts and the shapes that matter are known.
    void sample_among(const FieldView& view, const Tape& sdf, ShapeList shapes,
                      std::span<const Vec3> positions, std::span<double> values);

private:
    /// A probe is a point at which the edits are run. A position is read from one probe, or blended
    /// from those at the eight corners of its cell.
    struct Reading {
        std::size_t first_probe;
        std::optional<Vec3> t;
    };

    struct ProbeEdit {
        std::size_t probe;
        VoxelEdit edit;
    };

    void plan(std::span<const Vec3> positions);
    [[nodiscard]] CarvedPoints<T> load(std::span<const Vec3> positions,
                                       std::span<const double> sdf);
    void run_probes(std::size_t first, std::size_t count, std::span<const ProbeEdit>& edits);
    void blend_readings();

    std::array<Lanes<T>, 3> position_;
    Lanes<T> sdf_;
    Lanes<T> material_;
    Lanes<T> type_;
    std::array<Coat, kBatchSize> coats_;
    EditRunner<T> runner_;

    const FieldView* view_ = nullptr;
    bool wants_types_ = false;
    std::vector<Reading> readings_;
    std::vector<ProbeEdit> edits_;  ///< By probe.
    std::vector<Vec3> probes_;
    std::vector<double> generated_sdf_;  ///< One for each probe, like the next two.
    std::vector<double> generated_type_;
    std::vector<PointSample> probed_;
    std::vector<PointSample> samples_;
};

/// The heaviest of a coat and what shows through it.
[[nodiscard]] std::uint8_t material_at(const FieldView& view, const Vec3& position,
                                       const Coat& coat);

/// `Field::sample`, for arguments that were checked.
void sample_output(const FieldView& view, Output output, std::span<const Vec3> positions,
                   std::span<double> values);

}  // namespace karst
