#include "eval/evaluator.h"

#include <algorithm>

#include "base/lattice.h"

namespace karst {
namespace {

template <class Vector>
void grow(Vector& vector, std::size_t size) {
    if (vector.size() < size) vector.resize(size);
}

}  // namespace

template <class T>
void Evaluator<T>::evaluate(const Tape& tape, const Inputs<T>& inputs, std::size_t count,
                            T* target) {
    grow(buffers_, tape.buffers + 1);
    grow(values_, tape.code.size());
    PointBatch<T> batch{.count = padded(count)};
    const std::size_t targeted = target != nullptr ? tape.outputs[0] : tape.code.size();
    for (ValueId id = 0; id < tape.code.size(); ++id) {
        const Instruction& instruction = tape.code[id];
        T* const out = id == targeted ? target : buffers_[instruction.buffer].data();
        for (int i = 0; i < instruction.arity; ++i) batch.in[i] = values_[instruction.args[i]];
        batch.out[0] = out;
        values_[id] = out;
        switch (instruction.op) {
            case Op::Input: values_[id] = inputs[instruction.index]; break;
            case Op::Constant:
                std::fill_n(out, batch.count, static_cast<T>(instruction.constant));
                break;
            case Op::CallMany:
                batch.out = {results_[0].data(), results_[1].data(), results_[2].data()};
                [[fallthrough]];
            case Op::Call: instruction.kernel->evaluate(batch); break;
            case Op::Result:
                std::copy_n(results_[instruction.index].data(), batch.count, out);
                break;
            default: forms(instruction.op).evaluate(batch);
        }
    }
    if (target != nullptr && values_[targeted] != target)
        std::copy_n(values_[targeted], batch.count, target);
}

template <class T>
BoxBatch<T> Evaluator<T>::ranges_of_arguments(const Instruction& instruction) const {
    BoxBatch<T> batch{};
    for (int i = 0; i < instruction.arity; ++i) {
        batch.in_low[i] = lows_[instruction.args[i]];
        batch.in_high[i] = highs_[instruction.args[i]];
    }
    return batch;
}

template <class T>
void Evaluator<T>::bound(const Tape& tape, const Inputs<T>& low, const Inputs<T>& high,
                         std::size_t count) {
    const std::size_t stride = padded(count);
    grow(range_rows_, 2 * tape.code.size() * stride / kWidestVector);
    grow(lows_, tape.code.size());
    grow(highs_, tape.code.size());
    T* const storage = reinterpret_cast<T*>(range_rows_.data());
    for (ValueId id = 0; id < tape.code.size(); ++id) {
        const Instruction& instruction = tape.code[id];
        BoxBatch<T> batch = ranges_of_arguments(instruction);
        batch.count = stride;
        lows_[id] = batch.out_low[0] = storage + 2 * stride * id;
        highs_[id] = batch.out_high[0] = batch.out_low[0] + stride;
        switch (instruction.op) {
            case Op::Input:
                // Copied, because the caller may reuse its arrays before it prunes.
                std::copy_n(low[instruction.index], stride, batch.out_low[0]);
                std::copy_n(high[instruction.index], stride, batch.out_high[0]);
                break;
            case Op::Constant:
                std::fill_n(batch.out_low[0], stride, static_cast<T>(instruction.constant));
                highs_[id] = lows_[id];
                break;
            case Op::CallMany:
                batch.out_low = {results_[0].data(), results_[1].data(), results_[2].data()};
                batch.out_high = {results_[3].data(), results_[4].data(), results_[5].data()};
                [[fallthrough]];
            case Op::Call: instruction.kernel->bound(batch); break;
            case Op::Result:
                std::copy_n(results_[instruction.index].data(), stride, batch.out_low[0]);
                std::copy_n(results_[instruction.index + 3].data(), stride, batch.out_high[0]);
                break;
            default: forms(instruction.op).bound(batch);
        }
    }
}

template <class T>
Rewrite Evaluator<T>::decide(const Instruction& instruction, ValueId id, LaneList lanes) const {
    if (instruction.op == Op::CallMany) return {};
    const T* const low = lows_[id];
    const T* const high = highs_[id];
    const T value = low[lanes.front()];
    const auto has_value = [&](std::uint16_t lane) {
        return high[lane] == value && low[lane] == value;
    };
    if (std::ranges::all_of(lanes, has_value)) {
        return {.kind = Rewrite::Kind::Constant, .constant = value};
    }
    if (is_arithmetic(instruction.op) && forms(instruction.op).choose != nullptr) {
        const int choice = forms(instruction.op).choose(ranges_of_arguments(instruction), lanes);
        if (choice >= 0)
            return {.kind = Rewrite::Kind::Forward, .target = instruction.args[choice]};
    }
    return {};
}

template <class T>
void Evaluator<T>::prune(const Tape& tape, LaneList lanes, Tape& pruned) {
    rewriter_.rewrite(tape.code, tape.outputs, pruned,
                      [&](ValueId id) { return decide(tape.code[id], id, lanes); });
}

template <class T>
void Evaluator<T>::bound(const Tape& tape, const Box& box) {
    std::array<RangeRow, 3> low, high;
    for (int axis = 0; axis < 3; ++axis) {
        low[axis].fill(narrow<T>(box.min[axis]));
        high[axis].fill(narrow<T>(box.max[axis]));
    }
    bound(tape, {low[0].data(), low[1].data(), low[2].data()},
          {high[0].data(), high[1].data(), high[2].data()}, 1);
}

template <class T>
const Tape& Evaluator<T>::prune(const Tape& tape) {
    constexpr std::uint16_t kOnlyLane = 0;
    prune(tape, {&kOnlyLane, 1}, pruned_);
    return pruned_;
}

template class Evaluator<float>;
template class Evaluator<double>;

}  // namespace karst
