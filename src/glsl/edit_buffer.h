#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "edits/placed_shape.h"
#include "eval/tape.h"
#include "field/view.h"

// The words that shaders/field/edits.glsl reads. Parts refer to each other by word.
//
//   start   the voxel size, as two floats that add up to it
//   region  spacing, root node, slot count (0 or a power of two), slots of a hash table of chunks
//   slot    the chunk's x, y and z, how many of its voxels there are (0 if free), the chunk
//   chunk   where the edits of each voxel start, and where those of the last one end
//   edit    order, floor, ceiling, their materials, type, the coat's materials, its weights; a
//           stored voxel has its distance in place of the floor, and bit 16 set in its type
//   node    axis, coordinate, the node up to there, the node beyond; or 3, a count, and the shapes
//   shape   order, kind, table, position, three axes, sizes, `operation_numbers`, the fence's
//   margin
//           and, unless that is 0, its corners

namespace karst {

/// Where a dispatch samples a field.
struct FieldRegion {
    Box box;  ///< Holds every sample, those for normals included.
    /// The generator leaves out what samples so far apart would miss, as with `coarsen`.
    double spacing = 0;
    /// If not 0, a promise that every coordinate of a sample is a multiple of this. A coarse region
    /// then needs far fewer shapes and chunks.
    double lattice_step = 0;
};

/// The shapes and chunks that matter in some regions of one snapshot, for one dispatch.
/// Regions share what they have in common. Without edits, a region costs nothing to find.
class EditBuffer {
public:
    /// The field has single precision.
    explicit EditBuffer(Field field);

    [[nodiscard]] const Field& field() const { return field_; }

    /// Each gives the `region` to pass to the shader, and throws `Error` if voxels cannot be read.
    [[nodiscard]] std::uint32_t add(const FieldRegion& region);
    /// For just these positions, of which there is at least one, at full detail.
    [[nodiscard]] std::uint32_t add(std::span<const Vec3> positions);
    /// Valid everywhere, but each sample visits every shape.
    [[nodiscard]] std::uint32_t add_everything();

    [[nodiscard]] std::span<const std::uint32_t> words() const { return words_; }

    /// Whether so many shapes matter at one place that a driver may cut the shader's loops short.
    /// The CPU should then do the work.
    [[nodiscard]] bool is_crowded() const { return is_crowded_; }

private:
    /// A part of a region that is yet to get its shapes.
    struct Part {
        Box box;
        std::span<Vec3> positions;  ///< Empty if the whole box is sampled.
        double lattice_step = 0;
        int splits_left = 0;
    };

    [[nodiscard]] std::uint32_t end() const;
    [[nodiscard]] std::uint32_t put_region(double spacing, std::uint32_t root,
                                           std::span<const Chunk* const> chunks, bool first_only);
    [[nodiscard]] std::uint32_t put_node(Part part);
    [[nodiscard]] std::uint32_t put_split(const Part& part);
    [[nodiscard]] std::optional<std::uint32_t> try_leaf(const Box& box, std::size_t limit);
    [[nodiscard]] std::uint32_t put_leaf(ShapeList shapes);
    [[nodiscard]] std::uint32_t put_shape(const PlacedShape& placed);
    [[nodiscard]] std::uint32_t put_table(const Carver::Details& details);
    [[nodiscard]] std::uint32_t put_volume(const DistanceVolume& volume);
    [[nodiscard]] std::uint32_t put_chunk(const Chunk& chunk, bool first_only);
    void put_edit(const VoxelEdit& edit);
    void put_numbers(std::span<const double> numbers);
    void put_vectors(std::initializer_list<Vec3> vectors);

    Field field_;
    Tape tape_;  ///< The generator's SDF, at the spacing of the region being added.
    std::vector<std::uint32_t> words_;
    std::unordered_map<const void*, std::uint32_t> placed_;  ///< Shapes, volumes and whole chunks.
    bool is_crowded_ = false;
};

/// The members of a `KarstOperation`.
[[nodiscard]] std::array<double, 8> operation_numbers(const Carver& carver);

/// In order.
[[nodiscard]] std::vector<const PlacedShape*> all_shapes(const FieldView& view);

}  // namespace karst
