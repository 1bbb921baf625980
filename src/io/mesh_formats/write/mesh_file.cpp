#include "karst/mesh_file.h"

#include <fmt/core.h>

#include "io/files/text_file.h"
#include "io/mesh_formats/write/writers.h"
#include "karst/error.h"

namespace karst {
namespace {

std::vector<std::string> precision_warnings(const Model& model, MeshFormat format) {
    if (format == MeshFormat::Obj || format == MeshFormat::Ply) return {};
    const Vec3 anchor = format == MeshFormat::Glb ? model.best_anchor() : Vec3{};
    if (model.fits_floats(anchor)) return {};
    return {
        fmt::format("this format's 32-bit coordinates move vertices by up to {:.2g} of a cell, "
                    "which can flatten small triangles; .obj and .ply keep them exact",
                    model.float_error(anchor))};
}

}  // namespace

MeshFormat mesh_format_of(const std::filesystem::path& file) {
    const std::string extension = extension_of(file);
    if (extension == ".glb") return MeshFormat::Glb;
    if (extension == ".obj") return MeshFormat::Obj;
    if (extension == ".ply") return MeshFormat::Ply;
    if (extension == ".stl") return MeshFormat::Stl;
    throw Error(path_text(file) + ": the name of a mesh file must end in .glb, .obj, .ply or .stl");
}

std::vector<std::string> save_meshes(std::span<const Mesh> meshes,
                                     const MaterialRegistry& materials,
                                     const std::filesystem::path& file) {
    const MeshFormat format = mesh_format_of(file);
    const Model model(meshes);
    const Palette palette(materials);
    AtomicFile output(file);
    switch (format) {
        case MeshFormat::Glb: write_glb(model, palette, output); break;
        case MeshFormat::Obj: write_obj(model, palette, output); break;
        case MeshFormat::Ply: write_ply(model, palette, output); break;
        case MeshFormat::Stl: write_stl(model, output); break;
    }
    output.commit();
    return precision_warnings(model, format);
}

}  // namespace karst
