#include "noise/glsl_forms.h"

#include <cmath>

#include "noise/gradients.h"
#include "noise/random_vectors.h"

namespace karst {
namespace {

std::string frame_glsl(GlslWriter& out, const OctavePlan& plan, const char* position) {
    return glsl_call(plan.dimensions == 2 ? "karst_frame_2d" : "karst_frame_3d",
                     {position, out.choice(plan.frame.kind), out.number(plan.frame.factor)});
}

/// Opens a loop over the octaves in which `at` is the word of the frequency, before the weight.
std::string octave_loop(GlslWriter& out, const OctavePlan& plan) {
    std::vector<std::uint32_t> words;
    for (const Octave& octave : plan.octaves)
        words.insert(words.end(), {float_word(octave.frequency), float_word(octave.weight)});
    return glsl_fill("for (uint octave = 0u, at = $0; octave < $1; ++octave, at += 2u) {",
                     {out.table(words), out.choice(plan.octaves.size())});
}

template <std::size_t D>
std::string vector_table(GlslWriter& out) {
    std::vector<float> values;
    for (std::size_t axis = 0; axis < D; ++axis)
        values.insert(values.end(), random_vector_row<D>(axis), random_vector_row<D>(axis) + 256);
    return out.table(values);
}

std::string gradient_table(GlslWriter& out) {
    std::vector<std::uint32_t> words(128);
    for (std::uint32_t slot = 0; slot < words.size(); ++slot)
        words[slot] = kPackedGradients2D[gradient_entry(slot, 8)];
    return out.table(words);
}

}  // namespace

std::string seeded_basis_glsl(GlslWriter& out, std::string_view stem, std::size_t dimensions,
                              std::uint32_t seed, const std::string& further) {
    return glsl_fill("karst_$0_$1d(cell, $2 + octave$3)",
                     {std::string(stem), std::to_string(dimensions), out.word(seed),
                      further.empty() ? "" : ", " + further});
}

std::string fractal_glsl(GlslWriter& out, const OctavePlan& plan, const FractalShape& shape,
                         float carry_cap) {
    return glsl_fill(
        R"(vec$0 framed = $1;
float value = 0.0, carry = 1.0;
$2
    KarstCell$0 cell = karst_cell_$0d(framed, karst_real(at));
    float term = karst_shaped($3, $4, $5);
    value += term * carry * karst_real(at + 1u);
    carry *= 1.0 + (min(term, $6) - 1.0) * $7;
})",
        {std::to_string(plan.dimensions), frame_glsl(out, plan, "p"), octave_loop(out, plan),
         plan.basis->glsl(out), out.choice(shape.type), out.number(shape.ping_pong_strength),
         glsl_literal(carry_cap), out.number(0.5 * shape.weighted_strength)});
}

std::string warp_glsl(GlslWriter& out, const OctavePlan& plan, bool progressive) {
    return glsl_fill(
        R"(precise vec$0 value = p;
$1
    vec$0 source = $2 != 0u ? value : p;
    KarstCell$0 cell = karst_cell_$0d($3, karst_real(at));
    value += $4 * karst_real(at + 1u);
})",
        {std::to_string(plan.dimensions), octave_loop(out, plan), out.choice(progressive),
         frame_glsl(out, plan, "source"), plan.basis->glsl(out)});
}

std::string eroded_glsl(GlslWriter& out, const OctavePlan& plan, std::span<const Frame> turns) {
    std::vector<std::uint32_t> words;
    for (std::size_t octave = 0; octave < turns.size(); ++octave) {
        const double widest_spacing = 2 / std::abs(plan.octaves[octave].frequency);
        words.insert(words.end(), {float_word(turns[octave].factor), float_word(turns[octave].sine),
                                   float_word(widest_spacing)});
    }
    return glsl_fill(R"(vec2 held = clamp(p, -1e30, 1e30), slope = vec2(0.0);
float value = 0.0;
$0
    uint turn = $1 + 3u * octave;
    if (octave > 0u && spacing > karst_real(turn + 2u)) break;
    precise vec2 turned = held * karst_real(turn) + vec2(-held.y, held.x) * karst_real(turn + 1u);
    KarstCell2 cell = karst_cell_2d(turned, karst_real(at));
    vec3 noise = $2;
    slope += noise.yz;
    value += (max(noise.x + 1.0, 0.0) / (1.0 + dot(slope, slope) * 0.25) - 1.0) * karst_real(at + 1u);
})",
                     {octave_loop(out, plan), out.table(words), plan.basis->glsl(out)});
}

std::string shared_noise_tables(GlslWriter& out, std::string_view code) {
    std::string text;
    const auto offer = [&](const char* name, std::string (*table)(GlslWriter&)) {
        if (code.find(name) != std::string_view::npos)
            text += glsl_fill("uint $0() { return $1; }\n\n", {name, table(out)});
    };
    offer("karst_gradients_2d", gradient_table);
    offer("karst_vectors_2d", vector_table<2>);
    offer("karst_vectors_3d", vector_table<3>);
    return text;
}

}  // namespace karst
