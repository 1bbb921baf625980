#include "field/point_sampler.h"

#include "base/assertion.h"
#include "field/cells.h"

namespace karst {
namespace {

/// As the points are once they are rounded.
template <class T>
Box box_around(std::span<const Vec3> positions) {
    Box box = box_of_points(positions);
    for (int axis = 0; axis < 3; ++axis) {
        box.min[axis] = narrow<T>(box.min[axis]);
        box.max[axis] = narrow<T>(box.max[axis]);
    }
    return box;
}

template <class T>
void sample_edited(const FieldView& view, Output output, std::span<const Vec3> positions,
                   std::span<double> values) {
    const auto sampler = view.borrow<PointSampler<T>>();
    if (output == Output::Material) view.evaluate(view.program.material, positions, values);
    const auto samples = sampler->sample(view, view.program.sdf, positions, output == Output::Type);
    for (std::size_t i = 0; i < positions.size(); ++i) {
        if (output != Output::Material) {
            values[i] = output == Output::Sdf ? samples[i].sdf : samples[i].type;
        } else if (samples[i].coat.cover() > 0) {
            values[i] = material_at(view, positions[i], samples[i].coat);
        }
    }
}

}  // namespace

template <class T>
void PointSampler<T>::plan(std::span<const Vec3> positions) {
    const double voxel_size = view_->world.voxel_size;
    ChunkReader reader(view_->edits);
    for (const Vec3& position : positions) {
        Reading& reading = readings_.emplace_back(Reading{probes_.size()});
        const std::size_t first_edit = edits_.size();
        bool is_held = false;
        const auto add_probe = [&](const Vec3& at, const Vec3l& voxel) {
            reader.for_each_edit(voxel, [&](const VoxelEdit& edit) {
                edits_.push_back({probes_.size(), edit});
                is_held |= edit.holds_geometry();
            });
            probes_.push_back(at);
        };
        Vec3l cell, nearest;
        Vec3 t;
        for (int axis = 0; axis < 3; ++axis) {
            const CellPosition at = cell_position(narrow<T>(position[axis]), voxel_size);
            cell[axis] = at.cell;
            nearest[axis] = at.cell + (at.t >= 0.5 ? 1 : 0);
            t[axis] = at.t;
        }
        for (int corner = 0; t != Vec3{} && corner < 8; ++corner) {
            Vec3l voxel = cell;
            for (int axis = 0; axis < 3; ++axis)
                voxel[axis] += t[axis] > 0 ? corner >> axis & 1 : 0;
            add_probe(position_of(voxel, voxel_size), voxel);
        }
        if (is_held) {
            reading.t = t;
            continue;
        }
        // Between voxels, the nearest one then has paint at most.
        probes_.resize(reading.first_probe);
        edits_.resize(first_edit);
        add_probe(position, nearest);
    }
}

template <class T>
CarvedPoints<T> PointSampler<T>::load(std::span<const Vec3> positions,
                                      std::span<const double> sdf) {
    KARST_ASSERT(!positions.empty() && positions.size() <= kBatchSize);
    const std::size_t count = padded(positions.size());
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t from = std::min(i, positions.size() - 1);
        for (int axis = 0; axis < 3; ++axis) position_[axis][i] = narrow<T>(positions[from][axis]);
        sdf_[i] = static_cast<T>(sdf[from]);
    }
    return {count, {position_[0].data(), position_[1].data(), position_[2].data()}, sdf_.data()};
}

/// Takes the probes' own edits off the front of `edits`.
template <class T>
void PointSampler<T>::run_probes(std::size_t first, std::size_t count,
                                 std::span<const ProbeEdit>& edits) {
    const World& world = view_->world;
    const EditLayer& layer = view_->edits;
    const std::span<const Vec3> probes(&probes_[first], count);
    EditedPoints<T> points{load(probes, {&generated_sdf_[first], count}), nullptr, world.voxel_size,
                           world.texture_mode};
    const auto may_coat = [](const Tree& tree) { return !tree.empty() && tree.root().has(Coats); };
    if (may_coat(layer.shapes) || may_coat(layer.chunks)) {
        std::fill_n(points.material = material_.data(), points.count, -1);
        std::fill_n(points.coats = coats_.data(), count, Coat{});
    }
    if (wants_types_) {
        std::fill_n(points.type = type_.data(), points.count, 0);
        std::copy_n(&generated_type_[first], count, points.type);
    }
    ShapeQuery query{&layer.shapes, box_around<T>(probes), world.optimizations.pruning};
    if (!edits.empty() && !layer.shapes.empty())
        query.chunk_pushes = layer.widened_by_chunks(with_cells(query.box, world), {});
    runner_.start(query, points);
    for (; !edits.empty() && edits.front().probe < first + count; edits = edits.subspan(1)) {
        const auto& [probe, edit] = edits.front();
        runner_.add(probe - first, edit);
        probed_[probe].is_held |= edit.holds_geometry();
    }
    Counters unused;
    runner_.finish(unused);
    for (std::size_t i = 0; i < count; ++i) {
        PointSample& sample = probed_[first + i];
        sample.sdf = sdf_[i] + T{0};
        if (points.coats != nullptr)
            sample.coat = coat_from(material_[i], coats_[i], world.texture_mode);
        if (wants_types_) sample.type = static_cast<std::uint16_t>(type_[i]);
    }
}

template <class T>
void PointSampler<T>::blend_readings() {
    samples_.clear();
    for (const Reading& reading : readings_) {
        const PointSample* const probed = &probed_[reading.first_probe];
        if (!reading.t) {
            samples_.push_back(*probed);
            continue;
        }
        const Vec3& t = *reading.t;
        std::array<double, 8> corners;
        for (std::size_t n = 0; n < corners.size(); ++n) corners[n] = probed[n].sdf;
        const int nearest = (t.x >= 0.5 ? 1 : 0) | (t.y >= 0.5 ? 2 : 0) | (t.z >= 0.5 ? 4 : 0);
        samples_.emplace_back(probed[nearest]).sdf =
            static_cast<T>(trilinear(corners.data(), t)) + T{0};
    }
}

template <class T>
std::span<const PointSample> PointSampler<T>::sample(const FieldView& view, const Tape& sdf,
                                                     std::span<const Vec3> positions,
                                                     bool wants_types) {
    if (positions.empty()) return {};
    view_ = &view;
    wants_types_ = wants_types;
    readings_.clear();
    edits_.clear();
    const bool meets_chunks =
        !view.edits.chunks.empty() &&
        view.edits.has_chunks_in(with_cells(box_around<T>(positions), view.world));
    probes_.assign(positions.begin(), meets_chunks ? positions.begin() : positions.end());
    if (meets_chunks) plan(positions);
    generated_sdf_.resize(probes_.size());
    generated_type_.resize(probes_.size());
    view.evaluate(sdf, probes_, generated_sdf_);
    if (wants_types) view.evaluate(view.program.type, probes_, generated_type_);
    probed_.assign(probes_.size(), {});
    std::span<const ProbeEdit> edits = edits_;
    for (std::size_t first = 0; first < probes_.size(); first += kBatchSize)
        run_probes(first, std::min(kBatchSize, probes_.size() - first), edits);
    if (!meets_chunks) return probed_;
    blend_readings();
    return samples_;
}

template <class T>
void PointSampler<T>::sample_among(const FieldView& view, const Tape& sdf, ShapeList shapes,
                                   std::span<const Vec3> positions, std::span<double> values) {
    view.evaluate(sdf, positions, values);
    Counters unused;
    runner_.run(shapes, load(positions, values), unused);
    std::copy_n(sdf_.begin(), values.size(), values.begin());
}

template class PointSampler<float>;
template class PointSampler<double>;

std::uint8_t material_at(const FieldView& view, const Vec3& position, const Coat& coat) {
    Mixture under;
    if (coat.cover() < 255 && view.program.info.has_materials)
        view.evaluate_mixtures({&position, 1}, {&under, 1});
    return heaviest(coated(under, coat, view.world.texture_mode));
}

void sample_output(const FieldView& view, Output output, std::span<const Vec3> positions,
                   std::span<double> values) {
    if (view.edits.empty()) return view.evaluate(view.program.tape(output), positions, values);
    for (std::size_t first = 0; first < positions.size(); first += kBatchSize) {
        const std::size_t count = std::min(kBatchSize, positions.size() - first);
        view.in_precision([&]<class T>(T) {
            sample_edited<T>(view, output, positions.subspan(first, count),
                             values.subspan(first, count));
        });
    }
}

}  // namespace karst
