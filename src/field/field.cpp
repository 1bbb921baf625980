#include "karst/field.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "base/voxel_size.h"
#include "edits/fold_cache.h"
#include "field/box_bounder.h"
#include "field/point_sampler.h"
#include "field/state.h"
#include "karst/error.h"
#include "simd/targets.h"

namespace karst {
namespace {

void check_world(const World& world) {
    check_voxel_size(world.voxel_size);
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

Field::State make_state(World world, Simd simd, const Field::State* earlier) {
    check_world(world);
    auto program = std::make_shared<const Program>(
        compile(world, simd, earlier != nullptr ? &earlier->program : nullptr));
    Field::State state(std::make_shared<const World>(std::move(world)), std::move(program),
                       earlier != nullptr ? earlier->scratch : std::make_shared<ScratchPool>());
    if (earlier == nullptr) {
        state.edits = state.with_own_modifiers({}, {});
    } else {
        state.edits = earlier->edits;
        if (state.edits.folds) state.edits.folds = std::make_shared<FoldCache>();
    }
    return state;
}

}  // namespace

void check_box(const Box& box, std::string_view name) {
    if (!is_finite(box.min) || !is_finite(box.max))
        throw Error(fmt::format("{} must be finite", name));
    for (int axis = 0; axis < 3; ++axis) {
        if (box.min[axis] <= box.max[axis]) continue;
        throw Error(fmt::format("{} must not be inverted, but {} runs from {} down to {}", name,
                                "xyz"[axis], box.min[axis], box.max[axis]));
    }
}

void check_positions(std::span<const Vec3> positions, std::size_t values) {
    if (positions.size() != values) {
        throw Error(
            fmt::format("{} positions need as many values, not {}", positions.size(), values));
    }
    if (!std::ranges::all_of(positions, is_finite)) throw Error("a position must be finite");
}

Field::Field(State state) : state_(std::make_shared<const State>(std::move(state))) {}

Field::Field(World world, Simd simd)
    : Field(make_state(std::move(world), resolve(simd), nullptr)) {}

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
    return Field(make_state(std::move(changed), info().simd, state_.get()));
}

Field Field::with_seed(std::int32_t seed) const {
    World changed = world();
    changed.seed = seed;
    return Field(make_state(std::move(changed), info().simd, state_.get()));
}

Field Field::with_modifiers(std::vector<Shape> modifiers) const {
    auto changed = std::make_shared<World>(world());
    changed->modifiers = std::move(modifiers);
    State state(std::move(changed), state_->shared_program, state_->scratch);
    return state.snapshot(state.with_own_modifiers(state_->edits, world().modifiers));
}

void Field::sample(std::span<const Vec3> positions, std::span<double> values, Output output) const {
    check_positions(positions, values.size());
    sample_output(*state_, output, positions, values);
}

double Field::sample(const Vec3& position, Output output) const {
    double value = 0;
    sample({&position, 1}, {&value, 1}, output);
    return value;
}

Range Field::range(const Box& box, Output output) const {
    check_box(box, "a box");

    return state_->in_precision(
        [&]<class T>(T) { return state_->borrow<BoxBounder<T>>()->range(*state_, box, output); });
}

}  // namespace karst
