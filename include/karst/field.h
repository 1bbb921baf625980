#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "karst/geometry.h"
#include "karst/simd.h"
#include "karst/world.h"

namespace karst {

enum class Output {
    Sdf,       ///< Signed distance: above zero is air, zero and below is solid.
    Type,      ///< Block type, a whole number from 0 (air) to 65,535.
    Material,  ///< The index of the material with the most weight; the lowest on a tie.
};

/// What the compiler made of a world's generator.
struct FieldInfo {
    bool has_sdf = false;
    bool has_type = false;
    bool has_materials = false;
    std::size_t nodes = 0;            ///< Nodes read, with each function call expanded.
    std::size_t instructions = 0;     ///< Length of the tape after folding and merging.
    std::size_t xz_instructions = 0;  ///< Those that do not depend on y.
    std::size_t buffers = 0;          ///< Batch buffers that the tape needs.
    Simd simd = Simd::Scalar;         ///< The instruction set in use.
};

/// A compiled world, with any edits that a `Sculptor` made: an immutable snapshot that is cheap to
/// copy and safe to share among threads. Every value is finite.
class Field {
public:
    /// Throws `Error` if the world is invalid or the processor lacks `simd`.
    explicit Field(World world, Simd simd = Simd::Auto);

    [[nodiscard]] const World& world() const;
    [[nodiscard]] const FieldInfo& info() const;

    /// A snapshot with one change. Throws `Error` if the world has no such parameter.
    [[nodiscard]] Field with_parameter(std::string_view name, double value) const;
    [[nodiscard]] Field with_seed(std::int32_t seed) const;
    /// Compiles nothing, and a `Terrain` remeshes only around the modifiers that differ.
    [[nodiscard]] Field with_modifiers(std::vector<Shape> modifiers) const;

    /// Writes one value for each position. Throws `Error` if the sizes differ or a position is not
    /// finite. A batch costs far less than its points one by one.
    void sample(std::span<const Vec3> positions, std::span<double> values,
                Output output = Output::Sdf) const;
    [[nodiscard]] double sample(const Vec3& position, Output output = Output::Sdf) const;

    /// A range that holds every sample in the box. Throws `Error` on an inverted or non-finite box.
    [[nodiscard]] Range range(const Box& box, Output output = Output::Sdf) const;

    struct State;  ///< Opaque outside the library.
    [[nodiscard]] const State& state() const { return *state_; }

private:
    explicit Field(State state);

    std::shared_ptr<const State> state_;
};

}  // namespace karst
