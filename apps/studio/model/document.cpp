#include "model/document.h"

#include <algorithm>

#include "karst/error.h"
#include "model/workspace.h"

namespace karst::studio {
namespace {

constexpr std::size_t kMostSteps = 500;

Generator without_positions(Generator generator) {
    if (auto* const graph = std::get_if<Graph>(&generator)) {
        for (Node& node : graph->nodes) node.gui_position.reset();
        for (auto& [name, function] : graph->functions) {
            for (Node& node : function.nodes) node.gui_position.reset();
        }
    }
    return generator;
}

bool is_same_generator(const Generator& a, const Generator& b) {
    if (a.index() != b.index()) return false;
    if (const auto* const graph = std::get_if<Graph>(&a)) return *graph == std::get<Graph>(b);
    const auto* const builtin = std::get_if<BuiltinGenerator>(&a);
    return builtin == nullptr || *builtin == std::get<BuiltinGenerator>(b);
}

bool have_same_settings(const World& a, const World& b) {
    return a.seed == b.seed && a.voxel_size == b.voxel_size && a.precision == b.precision &&
           a.parameters == b.parameters && a.optimizations == b.optimizations &&
           a.texture_mode == b.texture_mode;
}

/// Moving a node, or recolouring a material, must not regenerate the terrain.
bool needs_compiling(const World& world, const World& compiled) {
    return !have_same_settings(world, compiled) ||
           !is_same_generator(without_positions(world.generator),
                              without_positions(compiled.generator));
}

bool is_same_world(const World& a, const World& b) {
    return have_same_settings(a, b) && is_same_generator(a.generator, b.generator) &&
           a.bounds == b.bounds && a.materials == b.materials && a.modifiers == b.modifiers;
}

/// A world that does not compile still opens, as air, so that it can be mended.
Field compile_or_air(const World& world, Simd simd, Fault& fault) {
    try {
        return Field(world, simd);
    } catch (const Error& error) {
        fault = {error.what(), error.node()};
        return Field({.voxel_size = world.voxel_size, .texture_mode = world.texture_mode}, simd);
    }
}

}  // namespace

Document::Document(World world, std::shared_ptr<Storage> edits, bool accepts_other_generator,
                   Simd simd)
    : world_(std::move(world)),
      simd_(simd),
      storage_(std::move(edits)),
      base_(compile_or_air(world_, simd, fault_)),
      inspector_(base_),
      sculptor_(std::make_unique<Sculptor>(
          base_, storage_,
          SaveOptions{.accepts_other_generator =
                          accepts_other_generator || !fault_.message.empty()})),
      done_(sculptor_->undo_steps()),
      undone_(sculptor_->redo_steps()) {}

void Document::push(Step step) {
    undone_.clear();
    done_.push_back(std::move(step));
    // Steps that the sculptor has forgotten go, and so does all that came before them.
    while (done_.size() > kMostSteps || std::ranges::count(done_, nullptr) >
                                            static_cast<std::ptrdiff_t>(sculptor_->undo_steps()))
        done_.erase(done_.begin());
}

void Document::change_world(const std::function<void(World&)>& change) {
    World changed = world_;
    change(changed);
    if (is_same_world(changed, world_)) return;
    if (gesture_ == Gesture::Sculpts) begin_gesture();
    if (gesture_ != Gesture::ChangesWorld) push(std::make_shared<const World>(std::move(world_)));
    if (gesture_ == Gesture::Empty) gesture_ = Gesture::ChangesWorld;
    world_ = std::move(changed);
    note_new_world();
}

std::optional<ShapeId> Document::edit(const Edit& edit) {
    const bool starts_step = gesture_ != Gesture::Sculpts;
    if (starts_step && gesture_ != Gesture::None) sculptor_->begin_stroke();
    const std::optional<ShapeId> id = sculptor_->apply(edit);
    if (gesture_ != Gesture::None) gesture_ = Gesture::Sculpts;
    if (starts_step) push(nullptr);
    ++revision_;
    return id;
}

void Document::begin_gesture() {
    end_gesture();
    gesture_ = Gesture::Empty;
}

void Document::end_gesture() {
    if (gesture_ != Gesture::None && sculptor_->revision() > 0) sculptor_->end_stroke();
    gesture_ = Gesture::None;
}

void Document::take_step(std::vector<Step>& from, std::vector<Step>& to, bool is_undo) {
    if (from.empty()) return;
    end_gesture();
    if (from.back()) {
        to.push_back(std::make_shared<const World>(std::exchange(world_, *from.back())));
        note_new_world();
    } else {
        is_undo ? sculptor_->undo() : sculptor_->redo();
        to.emplace_back();
        ++revision_;
    }
    from.pop_back();
}

void Document::note_new_world() {
    ++revision_;
    ++world_revision_;
    is_stale_ = true;
    poll();
}

void Document::adopt(const Compiled& compiled) {
    const SculptStatistics edits = sculptor_->statistics();
    const bool is_bare =
        edits.shapes + edits.chunks + sculptor_->undo_steps() + sculptor_->redo_steps() == 0;
    const World& now = compiled.field.world();
    // With no edits to hold them, even the voxel size and the texture mode may change.
    if (is_bare && (now.voxel_size != base_.world().voxel_size ||
                    now.texture_mode != base_.world().texture_mode)) {
        sculptor_ = std::make_unique<Sculptor>(base_);
        copy_records(*make_memory_storage(), *storage_);
        sculptor_ = std::make_unique<Sculptor>(compiled.field, storage_);
    }
    sculptor_->set_world(compiled.field);
    base_ = compiled.field;
    inspector_ = compiled.inspector;
    ++generator_revision_;
}

void Document::poll(bool waits) {
    do {
        try {
            if (const std::optional<Compiled> compiled = compiler_.take(waits)) {
                adopt(*compiled);
                fault_ = {};
            }
            if (compiler_.is_busy() || !std::exchange(is_stale_, false)) continue;
            if (needs_compiling(world_, base_.world())) {
                compiler_.start([world = world_, simd = simd_] {
                    const Field field(world, simd);
                    return Compiled{field, GraphInspector(field)};
                });
                continue;
            }
            sculptor_->set_world(base_ = base_.with_modifiers(world_.modifiers));
            fault_ = {};
        } catch (const Error& error) {
            fault_ = {error.what(), error.node()};
        }
    } while (waits && is_compiling());
}

}  // namespace karst::studio
