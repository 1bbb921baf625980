#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/file_source.h"
#include "io/values/value.h"

namespace karst {

/// The JSON of a `.gltf` or `.glb`, and checked access to its data. Its functions throw `Error`.
class GltfAsset {
public:
    /// `bytes` and `files` must outlive it. Buffers in other files are read from `folder` when
    /// first needed.
    GltfAsset(std::string_view bytes, FileSource& files, std::filesystem::path folder);

    [[nodiscard]] const Value& root() const { return root_; }
    /// One of the root's lists, such as "nodes"; empty if it is absent.
    [[nodiscard]] std::span<const Value> list(std::string_view name) const;
    [[nodiscard]] const Value& element(std::string_view list_name, const Value& index) const;

    /// The components of an accessor, whose elements must be of that type, which has `width`.
    [[nodiscard]] std::vector<double> numbers(const Value& index, std::string_view type,
                                              std::size_t width);

private:
    struct Format;

    [[nodiscard]] std::string_view buffer(const Value& index);
    [[nodiscard]] std::string load_buffer(const Value& uri) const;
    /// From the "bufferView" and "byteOffset" of `source`.
    [[nodiscard]] std::vector<double> read(const Value& source, const Format& format,
                                           std::size_t count);
    void apply_sparse(const Value& sparse, const Format& format, std::vector<double>& numbers);

    Value root_;
    std::optional<std::string_view> binary_chunk_;
    FileSource& files_;
    std::filesystem::path folder_;
    std::map<const Value*, std::string> buffers_;
};

}  // namespace karst
