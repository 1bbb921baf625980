#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "io/world/generator_reader.h"
#include "io/world/shape_format.h"
#include "karst/edit.h"

namespace karst {

/// Reads brushes from lines of edits. Its functions throw `Error`.
class BrushReader {
public:
    /// `shapes` knows the materials, and `warnings` takes those of imported graphs. Both must
    /// outlive the reader.
    BrushReader(const ShapeReader& shapes, std::filesystem::path folder,
                std::vector<std::string>& warnings);

    /// `settings` are for any keys of `map` that are not the brush's.
    [[nodiscard]] Brush read(const Value& map, Settings settings);

private:
    [[nodiscard]] brushes::GraphBrush read_graph_brush(const Value& map, Settings settings);
    [[nodiscard]] const Graph& graph_in_file(const Value& path);
    [[nodiscard]] brushes::VoxelWrite read_voxel(const Value& map) const;
    [[nodiscard]] MaterialBlend read_blend(const Value& value) const;
    [[nodiscard]] std::uint8_t read_paint(const Value& value) const;

    const ShapeReader& shapes_;
    std::filesystem::path folder_;
    std::vector<std::string>& warnings_;
    FileSource disk_;
    GeneratorReader generators_;
    std::map<std::string, Graph> graphs_;  ///< By the path as it was written.
};

}  // namespace karst
