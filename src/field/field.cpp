#include "karst/field.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "base/voxel_size.h"
#include "edits/fold_cache.h"
#include "field/box_bounder.h"
#include "field/point_sampler.h"
#include "field/snapshot.h"
#include "karst/error.h"
#include "simd/targets.h"

namespace karst {

/// Owns what its view refers to.
struct Field::State {
    State(std::shared_ptr<const World> own_world, std::shared_ptr<const Program> own_program,
          std::shared_ptr<ScratchPool> pool, EditLayer edits)
        : world(std::move(own_world)),
          program(std::move(own_program)),
          scratch(std::move(pool)),
          view{*world, *program, std::move(edits), *scratch} {}

    [[nodiscard]] static Field into_field(State state) { return Field(std::move(state)); }

    std::shared_ptr<const World> world;
    std::shared_ptr<const Program> program;
    std::shared_ptr<ScratchPool> scratch;  ///< Shared with the snapshots made from this one.
    FieldView view;
};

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
    const bool is_first = earlier == nullptr;
    auto program = std::make_shared<const Program>(
        compile(world, simd, is_first ? nullptr : earlier->program.get()));
    Field::State state(std::make_shared<const World>(std::move(world)), std::move(program),
                       is_first ? std::make_shared<ScratchPool>() : earlier->scratch,
                       is_first ? EditLayer{} : earlier->view.edits);
    EditLayer& edits = state.view.edits;
    if (is_first) edits = with_modifiers_of(state.view, {});
    if (edits.folds) edits.folds = std::make_shared<FoldCache>();
    return state;
}

}  // namespace

const FieldView& view_of(const Field& field) { return field.state().view; }

const std::shared_ptr<const Program>& generator_of(const Field& field) {
    return field.state().program;
}

Field with_edits(const Field& field, EditLayer layer) {
    const Field::State& from = field.state();
    return Field::State::into_field({from.world, from.program, from.scratch, std::move(layer)});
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

const World& Field::world() const { return *state_->world; }
const FieldInfo& Field::info() const { return state_->program->info; }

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
    State state(std::move(changed), state_->program, state_->scratch, {});
    state.view.edits = with_modifiers_of(state.view, state_->view.edits);
    return Field(std::move(state));
}

void Field::sample(std::span<const Vec3> positions, std::span<double> values, Output output) const {
    check_positions(positions, values.size());
    sample_output(state_->view, output, positions, values);
}

double Field::sample(const Vec3& position, Output output) const {
    double value = 0;
    sample({&position, 1}, {&value, 1}, output);
    return value;
}

Range Field::range(const Box& box, Output output) const {
    check_box(box, "a box");
    const FieldView& view = state_->view;
    return view.in_precision(
        [&]<class T>(T) { return view.borrow<BoxBounder<T>>()->range(view, box, output); });
}

}  // namespace karst
