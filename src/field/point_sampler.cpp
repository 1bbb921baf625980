#include "field/point_sampler.h"

#include "field/cells.h"

namespace karst {
namespace {

/// Points that lie apart are split into smaller groups rather than share more shapes than this.
constexpr std::size_t kSharedShapes = 32;
constexpr double kCloseVoxels = 32;

template <class T>
Box box_around(std::span<const Vec3> positions) {
    Box box{positions.front(), positions.front()};
    for (const Vec3& position : positions) box = hull(box, {position, position});
    for (int axis = 0; axis < 3; ++axis) {
        box.min[axis] = narrow<T>(box.min[axis]);
        box.max[axis] = narrow<T>(box.max[axis]);
    }
    return box;
}

template <class T>
void sample_edited(const Field::State& state, Output output, std::span<const Vec3> positions,
                   std::span<double> values) {
    const auto sampler = state.borrow<PointSampler<T>>();
    if (output == Output::Material) state.evaluate(state.program.material, positions, values);
    const auto samples =
        sampler->sample(state, state.program.sdf, positions, output == Output::Type);
    for (std::size_t i = 0; i < positions.size(); ++i) {
        if (output != Output::Material) {
            values[i] = output == Output::Sdf ? samples[i].sdf : samples[i].type;
        } else if (samples[i].coat.cover() > 0) {
            values[i] = material_at(state, positions[i], samples[i].coat);
        }
    }
}

}  // namespace

template <class T>
void PointSampler<T>::plan(std::span<const Vec3> positions) {
    const double voxel_size = state_->world.voxel_size;
    const EditLayer& layer = state_->edits;
    StoredVoxelReader reader(layer);
    for (const Vec3& position : positions) {
        Reading& reading = readings_.emplace_back(Reading{probes_.size()});
        Vec3l cell;
        Vec3 t;
        for (int axis = 0; axis < 3; ++axis) {
            const CellPosition at = cell_position(narrow<T>(position[axis]), voxel_size);
            cell[axis] = at.cell;
            t[axis] = at.t;
        }
        bool is_blended = false;
        for (int corner = 0; t != Vec3{} && corner < 8; ++corner) {
            Vec3l voxel = cell;
            for (int axis = 0; axis < 3; ++axis)
                voxel[axis] += t[axis] > 0 ? corner >> axis & 1 : 0;
            probes_.push_back(position_of(voxel, voxel_size));
            is_blended |= stored_.emplace_back(reader.at(voxel)).order != 0;
        }
        if (is_blended) {
            reading.t = t;
            continue;
        }
        probes_.resize(reading.first_probe);
        stored_.resize(reading.first_probe);
        probes_.push_back(position);
        stored_.push_back(t == Vec3{} ? reader.at(cell) : StoredVoxel{});
    }
}

template <class T>
bool PointSampler<T>::carve(std::size_t first, std::size_t count) {
    const World& world = state_->world;
    const Box box = box_around<T>({&probes_[first], count});
    SelectionRequest request{&state_->edits.shapes, state_->edits.folds.get(), world.voxel_size,
                             world.optimizations.pruning};
    if (width_of(box) > kCloseVoxels * world.voxel_size) request.limit = kSharedShapes;
    Order oldest_stored = kAfterAll;
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t probe = first + i;
        const StoredVoxel& stored = stored_[probe];
        for (int axis = 0; axis < 3; ++axis) position_[axis][i] = narrow<T>(probes_[probe][axis]);
        sdf_[i] = static_cast<T>(stored.order != 0 ? stored.sdf : generated_sdf_[probe]);
        type_[i] = static_cast<T>(stored.order != 0 ? stored.type : generated_type_[probe]);
        const Order order = stored.order != 0 ? stored.order : kBeforeAll;
        oldest_stored = std::min(oldest_stored, order);
        request.newest_stored = std::max(request.newest_stored, order);
    }
    request.after = oldest_stored;
    request.among = among_;
    const auto [low, high] = std::ranges::minmax(std::span(sdf_.data(), count));
    BoxRow<T> boxes = single_box<T>(box, {low, high});
    if (!selection_.select(request, boxes, 1)) return false;
    for (std::size_t i = 0; i < count; ++i) {
        const Order order = stored_[first + i].order;
        first_shape_[i] = static_cast<T>(order != 0 ? selection_.first_after(order) : 0);
    }
    std::fill_n(material_.begin(), padded(count), -1);
    for (Lanes<T>* lanes :
         {&position_[0], &position_[1], &position_[2], &sdf_, &type_, &first_shape_})
        std::fill(lanes->data() + count, lanes->data() + padded(count), lanes->front());
    const CarvedPoints<T> points{
        padded(count),    {position_[0].data(), position_[1].data(), position_[2].data()},
        sdf_.data(),      first_shape_.data(),
        material_.data(), wants_types_ ? type_.data() : nullptr};
    for (std::size_t n = 0; n < selection_.carvers().size(); ++n) selection_.carve(n, points);
    return true;
}

template <class T>
void PointSampler<T>::run_probes(std::size_t first, std::size_t count) {
    if (count > kBatchSize || !carve(first, count)) {
        const std::size_t half = count > kBatchSize ? kBatchSize : count / 2;
        run_probes(first, half);
        return run_probes(first + half, count - half);
    }
    for (std::size_t i = 0; i < count; ++i) {
        const StoredVoxel& stored = stored_[first + i];
        probed_[first + i] = {sdf_[i] + T{0},
                              coat_from(material_[i], stored.coat, state_->world.texture_mode),
                              static_cast<std::uint16_t>(type_[i]), stored.order != 0};
    }
}

template <class T>
std::span<const PointSample> PointSampler<T>::sample(const Field::State& state, const Tape& sdf,
                                                     std::span<const Vec3> positions,
                                                     bool wants_types,
                                                     const std::vector<Carver>* among) {
    if (positions.empty()) return {};
    state_ = &state;
    wants_types_ = wants_types;
    among_ = among;
    readings_.clear();
    const bool may_be_stored =
        !state.edits.chunks.empty() &&
        state.edits.has_chunks_in(with_cells(box_around<T>(positions), state.world));
    probes_.assign(positions.begin(), may_be_stored ? positions.begin() : positions.end());
    stored_.assign(probes_.size(), {});
    if (may_be_stored) plan(positions);
    generated_sdf_.resize(probes_.size());
    generated_type_.assign(probes_.size(), 0);
    state.evaluate(sdf, probes_, generated_sdf_);
    if (wants_types) state.evaluate(state.program.type, probes_, generated_type_);
    probed_.resize(probes_.size());
    run_probes(0, probes_.size());
    if (!may_be_stored) return probed_;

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
    return samples_;
}

template class PointSampler<float>;
template class PointSampler<double>;

std::uint8_t material_at(const Field::State& state, const Vec3& position, const Coat& coat) {
    Mixture under;
    if (coat.cover() < 255 && state.program.info.has_materials)
        state.evaluate_mixtures({&position, 1}, {&under, 1});
    return heaviest(coated(under, coat, state.world.texture_mode));
}

void sample_output(const Field::State& state, Output output, std::span<const Vec3> positions,
                   std::span<double> values) {
    if (state.edits.empty()) return state.evaluate(state.program.tape(output), positions, values);
    for (std::size_t first = 0; first < positions.size(); first += kBatchSize) {
        const std::size_t count = std::min(kBatchSize, positions.size() - first);
        state.in_precision([&]<class T>(T) {
            sample_edited<T>(state, output, positions.subspan(first, count),
                             values.subspan(first, count));
        });
    }
}

}  // namespace karst
