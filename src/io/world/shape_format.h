#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "io/values/settings.h"
#include "karst/world.h"

// Shapes as JSON, in world files and in lines of edits.

namespace karst {

/// In the order of `Primitive`.
[[nodiscard]] std::span<const std::string_view> shape_names();
[[nodiscard]] Shape default_shape(std::size_t kind);

/// Every key of a shape of this kind. Those without a `write` are left to `ShapeReader`.
[[nodiscard]] Settings settings_of(Shape& shape);

/// The keys of a mesh's baked samples.
[[nodiscard]] Settings volume_keys();

/// Its functions throw `Error`.
class ShapeReader {
public:
    /// The world gives the names of materials and the voxel size. Paths start from `folder` in
    /// `files`, which must outlive the reader.
    ShapeReader(const World& world, FileSource& files, std::filesystem::path folder);

    /// `settings` are for any keys of `map` that are not the shape's. A mesh may name one of the
    /// `earlier` shapes by its index, to share its volume.
    [[nodiscard]] Shape read(const Value& map, Settings settings,
                             std::span<const Shape> earlier = {});

    /// A material's index, or its name.
    [[nodiscard]] std::uint16_t read_material(const Value& value,
                                              std::uint16_t highest = UINT16_MAX) const;

private:
    [[nodiscard]] shapes::Mesh read_mesh(const Value& map, std::span<const Shape> earlier);

    MaterialRegistry materials_;
    double default_smoothness_;
    FileSource& files_;
    std::filesystem::path folder_;
    /// By the path as it was written, and the resolution.
    std::map<std::pair<std::string, int>, shapes::Mesh> meshes_;
};

/// Whether `map`, which was read as `shape`, gives a smoothness to a hard operation.
[[nodiscard]] bool ignores_smoothness(const Value& map, const Shape& shape);

inline constexpr std::string_view kIgnoredSmoothness =
    R"("smoothness" has no effect unless "operation" is SmoothUnion, SmoothSubtraction or )"
    "SmoothIntersection";

/// Calls its material by name where that is unambiguous. Throws `Error`.
[[nodiscard]] Value write_modifier(const World& world, std::size_t index,
                                   const std::filesystem::path& folder);

}  // namespace karst
