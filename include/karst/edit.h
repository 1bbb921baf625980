#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "karst/graph.h"
#include "karst/shape.h"
#include "karst/voxel_block.h"

// Edits as plain data. A `Sculptor` applies them.

namespace karst {

/// `Paint` and `Erase` change materials alone. Each of the others reads the terrain as it is, and
/// stores the voxels that it changes. Positions, sizes and strengths are in world units, however
/// steep the field. The effect of a round brush falls from its centre to nothing at its radius,
/// which may be 128 voxels.
namespace brushes {

/// Moves the surface outward by `strength`, or inward if that is negative.
struct Grow {
    Vec3 position;
    double radius = 1;
    double strength = 1;
    friend bool operator==(const Grow&, const Grow&) = default;
};

/// Blends towards the mean of the voxels around.
struct Smooth {
    Vec3 position;
    double radius = 1;
    double strength = 1;  ///< 0 to 1.
    int blur_radius = 1;  ///< In voxels, 1 to 8.
    friend bool operator==(const Smooth&, const Smooth&) = default;
};

/// Blends towards the plane through `position`; evenly out to half the radius.
struct Flatten {
    Vec3 position;
    double radius = 1;
    double strength = 1;  ///< 0 to 1.
    Vec3 normal{0, 1, 0};
    friend bool operator==(const Flatten&, const Flatten&) = default;
};

/// Lays a material over whatever is there, now or later; evenly out to half the radius.
struct Paint {
    Vec3 position;
    double radius = 1;
    std::uint8_t material = 0;
    double opacity = 1;         ///< 0 to 1.
    bool has_hard_rim = false;  ///< Then it acts evenly out to the whole radius.
    friend bool operator==(const Paint&, const Paint&) = default;
};

/// Takes paint off, so that what lies beneath shows again; evenly out to half the radius.
struct Erase {
    Vec3 position;
    double radius = 1;
    double opacity = 1;         ///< 0 to 1: the share of the paint that it takes.
    bool has_hard_rim = false;  ///< Then it acts evenly out to the whole radius.
    friend bool operator==(const Erase&, const Erase&) = default;
};

/// Gives every voxel within the radius this block type; 0 is air. With a radius of 0 it sets the
/// cube that `position` lies in.
struct SetType {
    Vec3 position;
    double radius = 1;
    std::uint16_t type = 1;
    friend bool operator==(const SetType&, const SetType&) = default;
};

/// Runs a graph on the cube that reaches `radius` from `position`. Its x, y and z run from -1 to 1
/// there, and `InputSDF` is the distance so far, in the same unit. `OutputSDF`, `OutputType` and
/// `OutputSingleTexture` are written.
struct GraphBrush {
    Graph graph;
    Vec3 position;
    double radius = 1;
    double strength = 1;  ///< 0 to 1: how far the distance moves to the graph's.
    friend bool operator==(const GraphBrush&, const GraphBrush&) = default;
};

/// What is not given stays as it is.
struct VoxelWrite {
    Vec3l voxel;
    std::optional<float> sdf;
    std::optional<std::uint16_t> type;
    std::optional<MaterialBlend> material;
    friend bool operator==(const VoxelWrite&, const VoxelWrite&) = default;
};

struct SetVoxels {
    std::vector<VoxelWrite> voxels;  ///< Anywhere; a later one wins.
    friend bool operator==(const SetVoxels&, const SetVoxels&) = default;
};

enum class PasteMode : std::uint8_t {
    Replace,
    Add,       ///< Only the block's matter, not its air.
    Subtract,  ///< Cuts the block's matter out.
};

/// Puts a block of LOD 0, such as `copy_voxels` gives, with its first voxel at `origin`.
/// A clipped block is refused.
struct Paste {
    VoxelBlock block;
    Vec3l origin;
    PasteMode mode = PasteMode::Replace;
    friend bool operator==(const Paste&, const Paste&) = default;
};

}  // namespace brushes

using Brush =
    std::variant<brushes::Grow, brushes::Smooth, brushes::Flatten, brushes::Paint, brushes::SetType,
                 brushes::GraphBrush, brushes::SetVoxels, brushes::Paste, brushes::Erase>;

/// Names a kept shape for as long as its save lives. All shapes and brushes are numbered together,
/// from 1, in the order in which they were applied; no number is used twice.
enum class ShapeId : std::uint64_t {};

namespace edits {

/// The shape keeps its place in the order of edits.
struct Modify {
    ShapeId id{};
    Shape shape;
    friend bool operator==(const Modify&, const Modify&) = default;
};

struct Remove {
    ShapeId id{};
    friend bool operator==(const Remove&, const Remove&) = default;
};

/// As many steps as there are, up to `steps`.
struct Undo {
    std::uint64_t steps = 1;
    friend bool operator==(const Undo&, const Undo&) = default;
};

struct Redo {
    std::uint64_t steps = 1;
    friend bool operator==(const Redo&, const Redo&) = default;
};

/// The edits up to `EndStroke` are one step of the history.
struct BeginStroke {
    friend bool operator==(const BeginStroke&, const BeginStroke&) = default;
};

struct EndStroke {
    friend bool operator==(const EndStroke&, const EndStroke&) = default;
};

struct ClearHistory {
    friend bool operator==(const ClearHistory&, const ClearHistory&) = default;
};

struct SetHistoryLimit {
    std::uint64_t steps = 100;
    friend bool operator==(const SetHistoryLimit&, const SetHistoryLimit&) = default;
};

}  // namespace edits

enum class History : std::uint8_t {
    Record,
    Bypass,  ///< It cannot be undone, and leaves what can be undone or redone as it is.
};

struct Edit {
    /// A `Shape` is added.
    std::variant<Shape, Brush, edits::Modify, edits::Remove, edits::Undo, edits::Redo,
                 edits::BeginStroke, edits::EndStroke, edits::ClearHistory, edits::SetHistoryLimit>
        action;
    History history = History::Record;
    /// For a `Shape`. A kept one stays a formula, with an id. Any other settles: it merges into the
    /// terrain, where it costs nothing however many follow, and can only be undone.
    bool keep = true;

    friend bool operator==(const Edit&, const Edit&) = default;
};

/// For sending an edit to other players. The same edits, in the same order, give the same terrain
/// on every machine. Later releases read these bytes too.
[[nodiscard]] std::vector<std::byte> to_bytes(const Edit& edit);
/// Throws `Error` on bytes that are damaged, cut short or from a newer format.
[[nodiscard]] Edit edit_from_bytes(std::span<const std::byte> bytes);

}  // namespace karst
