#include "karst/field.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "eval/evaluator.h"
#include "field/state.h"
#include "karst/error.h"
#include "simd/targets.h"

namespace karst {
namespace {

constexpr double kSmallestVoxel = 1e-6;
constexpr double kLargestVoxel = 1e9;

bool is_finite(const Vec3& p) {
    return std::isfinite(p.x) && std::isfinite(p.y) && std::isfinite(p.z);
}

void check_box(const Box& box, std::string_view name) {
    if (!is_finite(box.min) || !is_finite(box.max))
        throw Error(fmt::format("{} must be finite", name));
    for (int axis = 0; axis < 3; ++axis) {
        if (box.min[axis] <= box.max[axis]) continue;
        throw Error(fmt::format("{} must not be inverted, but {} runs from {} down to {}", name,
                                "xyz"[axis], box.min[axis], box.max[axis]));
    }
}

void check_world(const World& world) {
    if (!(world.voxel_size >= kSmallestVoxel && world.voxel_size <= kLargestVoxel)) {
        throw Error(fmt::format("voxel_size must be from {:g} to {:g}, not {}", kSmallestVoxel,
                                kLargestVoxel, world.voxel_size));
    }
    const double threshold = world.optimizations.sdf_clip_threshold;
    if (!std::isfinite(threshold) || threshold < 0) {
        throw Error(
            fmt::format("sdf_clip_threshold must be finite and not negative, not {}", threshold));
    }
    if (world.bounds) check_box(*world.bounds, "the world's bounds");
    if (!std::ranges::all_of(world.passes,
                             [](const BlockPass& pass) { return static_cast<bool>(pass); })) {
        throw Error("a block pass is empty");
    }
}

std::shared_ptr<const Field::State> make_state(World world, Simd simd,
                                               const Field::State* earlier) {
    check_world(world);
    Program program = compile(world, simd, earlier != nullptr ? &earlier->program : nullptr);
    auto scratch = earlier != nullptr ? earlier->scratch : std::make_shared<ScratchPool>();
    return std::make_shared<Field::State>(
        Field::State{std::move(world), std::move(program), std::move(scratch)});
}

/// Three arrays of coordinates.
template <class T>
struct Coordinates {
    std::array<Lanes<T>, 3> axes;

    Inputs<T> fill(std::span<const Vec3> positions) {
        for (std::size_t i = 0; i < padded(positions.size()); ++i) {
            const Vec3& position = positions[std::min(i, positions.size() - 1)];
            for (int axis = 0; axis < 3; ++axis) axes[axis][i] = narrow<T>(position[axis]);
        }
        return {axes[0].data(), axes[1].data(), axes[2].data()};
    }
};

}  // namespace

void Field::State::evaluate(const Tape& tape, std::span<const Vec3> positions,
                            std::span<double> values) const {
    in_precision([&]<class T>(T) {
        const auto evaluator = borrow<Evaluator<T>>();
        Coordinates<T> coordinates;
        const std::size_t stride = tape.outputs.size();
        for (std::size_t first = 0; first < positions.size(); first += kBatchSize) {
            const std::size_t count = std::min(kBatchSize, positions.size() - first);
            evaluator->evaluate(tape, coordinates.fill(positions.subspan(first, count)), count);
            for (std::size_t output = 0; output < stride; ++output) {
                const T* const results = evaluator->values(tape.outputs[output]);
                // Adding zero turns -0, whose sign differs between SIMD targets, into 0.
                for (std::size_t i = 0; i < count; ++i)
                    values[(first + i) * stride + output] = results[i] + T{0};
            }
        }
    });
}

Field::Field(World world, Simd simd)
    : state_(make_state(std::move(world), resolve(simd), nullptr)) {}

const World& Field::world() const { return state_->world; }
const FieldInfo& Field::info() const { return state_->program.info; }

Field Field::with_parameter(std::string_view name, double value) const {
    World changed = world();
    const auto parameter = changed.parameters.find(name);
    if (parameter == changed.parameters.end()) {
        std::vector<std::string_view> names;
        names.reserve(changed.parameters.size());
        for (const auto& known : changed.parameters) names.emplace_back(known.first);
        throw Error(
            fmt::format("the world has no parameter \"{}\"{}", name, suggestion(name, names)));
    }
    parameter->second = value;
    Field next = *this;
    next.state_ = make_state(std::move(changed), info().simd, state_.get());
    return next;
}

Field Field::with_seed(std::int32_t seed) const {
    World changed = world();
    changed.seed = seed;
    Field next = *this;
    next.state_ = make_state(std::move(changed), info().simd, state_.get());
    return next;
}

void Field::sample(std::span<const Vec3> positions, std::span<double> values, Output output) const {
    if (positions.size() != values.size()) {
        throw Error(fmt::format("{} positions need as many values, not {}", positions.size(),
                                values.size()));
    }
    if (!std::ranges::all_of(positions, is_finite)) throw Error("a position must be finite");
    state_->evaluate(state_->program.tape(output), positions, values);
}

double Field::sample(const Vec3& position, Output output) const {
    double value = 0;
    sample({&position, 1}, {&value, 1}, output);
    return value;
}

Range Field::range(const Box& box, Output output) const {
    check_box(box, "a box");
    const Tape& tape = state_->program.tape(output);
    return state_->in_precision([&]<class T>(T) {
        const auto evaluator = state_->borrow<Evaluator<T>>();
        Coordinates<T> low, high;
        evaluator->bound(tape, low.fill({&box.min, 1}), high.fill({&box.max, 1}), 1);
        return Range{*evaluator->low(tape.outputs[0]) + T{0},
                     *evaluator->high(tape.outputs[0]) + T{0}};
    });
}

}  // namespace karst
