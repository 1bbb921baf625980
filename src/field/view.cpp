#include "field/view.h"

#include "eval/evaluator.h"

namespace karst {
namespace {

/// Evaluates a tape at positions, and visits the evaluator with each batch's start and size.
template <class Visit>
void for_each_batch(const FieldView& view, const Tape& tape, std::span<const Vec3> positions,
                    Visit&& visit) {
    view.in_precision([&]<class T>(T) {
        const auto evaluator = view.borrow<Evaluator<T>>();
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

void FieldView::evaluate(const Tape& tape, std::span<const Vec3> positions,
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

void FieldView::evaluate_mixtures(std::span<const Vec3> positions,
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
