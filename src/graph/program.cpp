#include "graph/program.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "graph/lowering.h"
#include "karst/error.h"

namespace karst {
namespace {

void check_parameters(const World& world) {
    for (const auto& [name, value] : world.parameters) {
        if (name == "x" || name == "y" || name == "z") {
            throw Error(fmt::format("parameter \"{}\": this name belongs to a coordinate", name));
        }
        if (!std::isfinite(value)) {
            throw Error(fmt::format("parameter \"{}\" must be finite, not {}", name, value));
        }
    }
}

/// Writes the weights' tape, and gives the layer with the most weight: the lowest on a tie, and 0
/// if none has any.
Value compile_weights(Compilation& compilation, Value zero, Program& program) {
    std::vector<ValueId> outputs;
    Value heaviest = zero;
    Value most = zero;
    for (int layer = 0; layer < kWeightLayers; ++layer) {
        const std::optional<Value>& written = compilation.channels.weights[layer];
        if (!written) continue;
        const Value weight = clamp(*written, 0, 1);
        heaviest = if_less(most, weight, zero.number(layer), heaviest);
        most = max(most, weight);
        outputs.push_back(weight.id);
        program.layers.push_back(static_cast<std::uint8_t>(layer));
    }
    program.weights = compilation.builder.tape(outputs);
    return heaviest;
}

Value compile_materials(Compilation& compilation, Value zero, Program& program) {
    const Value heaviest = compile_weights(compilation, zero, program);
    const std::optional<Value>& texture = compilation.channels.texture;
    if (!texture) return heaviest;
    if (!program.layers.empty()) {
        throw Error("a graph may have OutputWeight nodes or an OutputSingleTexture node, not both");
    }
    const bool blends = compilation.world.texture_mode == TextureMode::Mixel4;
    if (blends && texture->constant() >= kWeightLayers) {
        throw Error(fmt::format("material {} needs the texture mode Single; Mixel4 has 0 to 15",
                                texture->constant().value_or(0)));
    }
    return round_to_index(*texture, blends ? kWeightLayers - 1 : 255);
}

void describe(const Tape& tape, FieldInfo& info) {
    std::vector<bool> reads_y;
    for (const Instruction& instruction : tape.code) {
        const bool is_y = instruction.op == Op::Input && instruction.index == kInputY;
        reads_y.push_back(is_y || std::ranges::any_of(instruction.arguments(),
                                                      [&](ValueId id) { return reads_y[id]; }));
        if (!instruction.is_leaf() && !reads_y.back()) ++info.xz_instructions;
    }
    info.instructions = tape.operations;
    info.buffers = tape.buffers;
}

}  // namespace

Program compile(const World& world, Simd simd, const Program* earlier) {
    check_parameters(world);
    Compilation compilation{
        world, {world.precision, simd}, earlier != nullptr ? &earlier->kernels : nullptr};
    lower_generator(compilation);

    Builder& builder = compilation.builder;
    const Channels& channels = compilation.channels;
    const Value zero{&builder, builder.constant(0)};
    const Value one = zero.number(1);
    // A generator with just one of these two channels implies the other.
    const Value type = channels.type ? round_to_index(*channels.type, kHighestType)
                                     : if_less(zero, channels.sdf.value_or(one), zero, one);
    const Value sdf = channels.sdf ? *channels.sdf : if_less(zero, type, -one, one);

    Program program;
    const Value material = compile_materials(compilation, zero, program);
    program.sdf = builder.tape({{sdf.id}});
    program.type = builder.tape({{type.id}});
    program.material = builder.tape({{material.id}});
    program.blocky = builder.tape({{(0.5 - type).id}});
    std::vector<ValueId> all = {sdf.id, type.id, material.id};
    for (const std::optional<Value>& weight : channels.weights) {
        if (weight) all.push_back(clamp(*weight, 0, 1).id);
    }
    program.voxels = builder.tape(all);
    program.info = {.has_sdf = channels.sdf.has_value(),
                    .has_type = channels.type.has_value(),
                    .has_materials = channels.texture || !program.layers.empty(),
                    .nodes = compilation.nodes,
                    .simd = simd};
    describe(builder.tape(
                 {{(channels.sdf ? sdf : type).id, (channels.type ? type : sdf).id, material.id}}),
             program.info);
    program.kernels = std::move(compilation.kernels);
    return program;
}

BrushProgram compile_brush(const Graph& graph, const World& world, Simd simd) {
    Compilation compilation{world, {Precision::Single, simd}};
    lower_brush(compilation, graph);
    const Channels& channels = compilation.channels;
    const Value zero{&compilation.builder, compilation.builder.constant(0)};
    Program materials;
    const Value material = compile_materials(compilation, zero, materials);
    const bool has_material = channels.texture || !materials.layers.empty();
    if (!channels.sdf && !channels.type && !has_material)
        throw Error("a brush's graph needs an output node");
    const ValueId outputs[] = {channels.sdf.value_or(zero).id,
                               round_to_index(channels.type.value_or(zero), kHighestType).id,
                               material.id};
    return {compilation.builder.tape(outputs), channels.sdf.has_value(), channels.type.has_value(),
            has_material, std::move(compilation.kernels)};
}

}  // namespace karst
