#include "field/state.h"

#include <fmt/core.h>

#include "eval/evaluator.h"
#include "karst/error.h"

namespace karst {
namespace {

constexpr std::size_t kMostModifiers = std::size_t{1} << 30;

Order modifier_order(std::size_t position) {
    return static_cast<Order>(position) - static_cast<Order>(kMostModifiers);
}

/// Evaluates a tape at positions, and visits the evaluator with each batch's start and size.
template <class Visit>
void for_each_batch(const Field::State& state, const Tape& tape, std::span<const Vec3> positions,
                    Visit&& visit) {
    state.in_precision([&]<class T>(T) {
        const auto evaluator = state.borrow<Evaluator<T>>();
        std::array<Lanes<T>, 3> axes;
        for (std::size_t first = 0; first < positions.size(); first += kBatchSize) {
            const std::size_t count = std::min(kBatchSize, positions.size() - first);
            for (int axis = 0; axis < 3; ++axis) {
                if (!tape.reads(axis)) continue;
                T* const lanes = axes[axis].data();
                for (std::size_t i = 0; i < count; ++i)
                    lanes[i] = narrow<T>(positions[first + i][axis]);
                std::fill(lanes + count, lanes + padded(count), lanes[count - 1]);
            }
            evaluator->evaluate(tape, {axes[0].data(), axes[1].data(), axes[2].data()}, count);
            visit(*evaluator, first, count);
        }
    });
}

}  // namespace

Field Field::State::snapshot(EditLayer layer) const {
    State next(shared_world, shared_program, scratch);
    next.edits = std::move(layer);
    return Field(std::move(next));
}

ShapePtr Field::State::place(const Shape& shape, Order order) const {
    if (shape.material && !program.info.has_type)
        check_material(*shape.material, world.texture_mode);
    return place_shape(shape, order, world.voxel_size);
}

EditLayer Field::State::with_own_modifiers(EditLayer layer, std::span<const Shape> earlier) const {
    const std::vector<Shape>& own = world.modifiers;
    if (own.size() > kMostModifiers) throw Error("a world may have 2^30 modifiers");
    for (std::size_t i = 0; i < std::max(own.size(), earlier.size()); ++i) {
        if (i < own.size() && i < earlier.size() && own[i] == earlier[i]) continue;
        const Order order = modifier_order(i);
        if (i < earlier.size())
            layer.shapes =
                layer.shapes.without(place_shape(earlier[i], order, world.voxel_size)->key);
        try {
            if (i < own.size()) layer.shapes = layer.shapes.with(place(own[i], order));
        } catch (const Error& error) {
            throw Error(fmt::format("modifiers[{}]: {}", i, error.what()));
        }
    }
    return layer;
}

void Field::State::evaluate(const Tape& tape, std::span<const Vec3> positions,
                            std::span<double> values) const {
    const std::size_t stride = tape.outputs.size();
    for_each_batch(
        *this, tape, positions,
        [&]<class T>(const Evaluator<T>& evaluator, std::size_t first, std::size_t count) {
            for (std::size_t output = 0; output < stride; ++output) {
                const T* const results = evaluator.values(tape.outputs[output]);
                // Adding zero turns -0, whose sign differs between SIMD targets, into 0.
                for (std::size_t i = 0; i < count; ++i)
                    values[(first + i) * stride + output] = results[i] + T{0};
            }
        });
}

void Field::State::evaluate_mixtures(std::span<const Vec3> positions,
                                     std::span<Mixture> mixtures) const {
    const std::vector<std::uint8_t>& layers = program.layers;
    const Tape& tape = layers.empty() ? program.material : program.weights;
    for_each_batch(
        *this, tape, positions,
        [&]<class T>(const Evaluator<T>& evaluator, std::size_t first, std::size_t count) {
            if (layers.empty()) {
                std::transform(
                    evaluator.values(tape.outputs[0]), evaluator.values(tape.outputs[0]) + count,
                    &mixtures[first],
                    [](T index) { return single_material(static_cast<std::uint8_t>(index)); });
                return;
            }
            std::array<Lanes<float>, 16> weights;
            std::array<const float*, 16> rows{};
            for (std::size_t n = 0; n < layers.size(); ++n) {
                std::copy_n(evaluator.values(tape.outputs[n]), count, weights[n].data());
                rows[n] = weights[n].data();
            }
            heaviest_four_of_each(layers, rows, mixtures.subspan(first, count));
        });
}

}  // namespace karst
