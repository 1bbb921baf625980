#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <limits>

#include "io/mesh_formats/write/writers.h"

namespace karst {
namespace {

/// Encodes linear colours as 8-bit sRGB, which is what PLY viewers expect.
class SrgbEncoder {
public:
    SrgbEncoder() {
        for (int code = 0; code < 255; ++code) thresholds_.push_back(to_linear((code + 0.5) / 255));
    }

    std::uint8_t operator()(double linear) const {
        return static_cast<std::uint8_t>(std::ranges::upper_bound(thresholds_, linear) -
                                         thresholds_.begin());
    }

private:
    /// Takes the power 2.4 by Newton's fifth root, as libm's `pow` differs between systems.
    static double to_linear(double encoded) {
        if (encoded <= 0.04045) return encoded / 12.92;
        const double base = (encoded + 0.055) / 1.055;
        double root = 1;
        for (int step = 0; step < 20; ++step) {
            root = (4 * root + base / (root * root * root * root)) / 5;
        }
        return base * base * root * root;
    }

    std::vector<double> thresholds_;  ///< Where each code gives way to the next.
};

std::string header(const Model& model, bool floats) {
    return fmt::format(
        "ply\nformat binary_little_endian 1.0\ncomment Karst terrain\n"
        "element vertex {0}\nproperty {1} x\nproperty {1} y\nproperty {1} z\n"
        "property float nx\nproperty float ny\nproperty float nz\n{2}"
        "element face {3}\nproperty list uchar int vertex_indices\nend_header\n",
        model.vertices, floats ? "float" : "double",
        model.has_materials() ? "property uchar red\nproperty uchar green\nproperty uchar blue\n"
                              : "",
        model.triangles);
}

void write_vertices(const Model& model, const Palette& palette, bool floats, AtomicFile& file) {
    const SrgbEncoder encode;
    std::string bytes;
    for (const Mesh& mesh : model.meshes) {
        bytes.clear();
        for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
            const Vec3 position = mesh.world_position(vertex);
            if (floats) {
                append_bytes(bytes, to_floats(position), mesh.normals[vertex]);
            } else {
                append_bytes(bytes, position, mesh.normals[vertex]);
            }
            if (!model.has_materials()) continue;
            const Vec3 color = palette.vertex_color(mesh, vertex);
            append_bytes(bytes, encode(color.x), encode(color.y), encode(color.z));
        }
        file.write(bytes);
    }
}

void write_faces(const Model& model, AtomicFile& file) {
    std::string bytes;
    std::uint32_t first = 0;
    for (const Mesh& mesh : model.meshes) {
        bytes.clear();
        for (std::size_t at = 0; at < mesh.indices.size(); at += 3) {
            append_bytes(bytes, std::uint8_t{3}, first + mesh.indices[at],
                         first + mesh.indices[at + 1], first + mesh.indices[at + 2]);
        }
        file.write(bytes);
        first += static_cast<std::uint32_t>(mesh.positions.size());
    }
}

}  // namespace

void write_ply(const Model& model, const Palette& palette, AtomicFile& file) {
    if (model.vertices > std::numeric_limits<std::int32_t>::max()) {
        file.refuse(fmt::format("{} vertices are too many for a .ply", model.vertices));
    }
    const bool floats = model.fits_floats({});
    file.write(header(model, floats));
    write_vertices(model, palette, floats, file);
    write_faces(model, file);
}

}  // namespace karst
