#pragma once

#include <filesystem>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "io/files/file_source.h"
#include "io/values/value.h"
#include "karst/image_file.h"
#include "karst/node_types.h"
#include "karst/world.h"

namespace karst {

/// Reads generators and graphs as world files write them. Its functions throw `Error`.
class GeneratorReader {
public:
    /// The paths of images start from `folder` in `files`, which must outlive the reader.
    GeneratorReader(FileSource& files, std::filesystem::path folder)
        : files_(files), folder_(std::move(folder)) {}

    [[nodiscard]] Generator read_generator(const Value& value);
    /// Reads the "nodes" and "functions" of a map; its other keys are the caller's to check.
    [[nodiscard]] Graph read_graph(const Value& value);

private:
    std::vector<Node> read_nodes(const Value& map);
    Node read_node(const Value& value);
    /// Reads the members of `map` other than "type" and `own_keys`.
    Properties read_properties(const Value& map, const NodeType& type,
                               const std::vector<std::string_view>& own_keys);
    Property read_property(const Value& value, const PropertyType& type);
    Image read_image(const Value& value);

    FileSource& files_;
    std::filesystem::path folder_;
    /// So that nodes share their pixels.
    std::map<std::pair<std::filesystem::path, RawLayout>, Image> images_;
};

}  // namespace karst
