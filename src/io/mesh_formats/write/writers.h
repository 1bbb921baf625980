#pragma once

#include <bit>
#include <cstddef>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "io/files/atomic_file.h"
#include "io/mesh_formats/write/model.h"
#include "io/mesh_formats/write/palette.h"
#include "io/mesh_formats/write/primitives.h"

namespace karst {

void write_glb(const Model& model, const Palette& palette, AtomicFile& file);
void write_obj(const Model& model, const Palette& palette, AtomicFile& file);
void write_ply(const Model& model, const Palette& palette, AtomicFile& file);
void write_stl(const Model& model, AtomicFile& file);

/// A node of a .glb.
struct GltfPart {
    const char* name;
    Model model;
};

/// For each texture, the address of a copy, relative to the .glb.
using TextureAddresses = std::map<std::filesystem::path, std::string>;

/// One of many .glb files that make a terrain.
struct GltfTile {
    std::span<const GltfPart> parts;  ///< Those without triangles are left out.
    GltfFrame frame;
    const TextureAddresses& textures;
    std::string extras;  ///< JSON, for the file's `asset`.
};

/// Returns the size of the file.
std::size_t write_glb_tile(const GltfTile& tile, const Palette& palette, AtomicFile& file);

static_assert(std::endian::native == std::endian::little, "binary formats are copied from memory");

/// Appends values as they lie in memory. They must have no padding.
template <class... Values>
void append_bytes(std::string& bytes, const Values&... values) {
    static_assert((std::is_trivially_copyable_v<Values> && ...));
    (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
}

template <class Value>
[[nodiscard]] std::string_view bytes_of(const std::vector<Value>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
}

}  // namespace karst
