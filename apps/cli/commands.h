#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "karst/bake.h"
#include "karst/camera.h"
#include "karst/field.h"
#include "karst/queries.h"
#include "karst/render_settings.h"
#include "karst/terrain.h"

namespace karst::cli {

/// The world that a command works on, and the common options.
struct WorldArguments {
    std::filesystem::path file;
    std::string generator;
    std::optional<std::int32_t> seed;
    std::map<std::string, double> parameters;
    std::optional<std::filesystem::path> save;
    bool accepts_other_generator = false;
    int threads = 0;  ///< 0 is one for each processor.
    Simd simd = Simd::Auto;

    bool plain = false;
    bool no_clipping = false;
    bool no_pruning = false;
    bool no_subdivision = false;
    bool no_xz_caching = false;
    bool debug_clipping = false;
    std::optional<double> clip_threshold;
};

/// What `mesh` and `bench` both mesh.
struct MeshingArguments {
    std::optional<Box> box;
    MeshOptions options;
    int block_size = 0;  ///< Unless 0, it replaces the default of the options.
    bool stats = false;
};

struct MeshCommand {
    MeshingArguments meshing;
    std::filesystem::path output;
    std::optional<Vec3> viewer;
    TerrainOptions terrain;  ///< Its mesh options and bounds come from `meshing`.

    std::optional<double> max_error;  ///< For simplification.
};

struct BakeCommand {
    std::filesystem::path output;
    std::optional<Box> box;
    BakeOptions options;
    std::optional<Shard> shard;  ///< If absent, a launcher may give one.
};

enum class PictureQuality { Low, Medium, High };
enum class RendererKind { Mesh, Bricks };

/// Whatever is absent is chosen to suit the terrain.
struct RenderCommand {
    std::filesystem::path output;
    PictureSize size;
    PictureQuality quality = PictureQuality::High;
    RenderSettings settings;  ///< Its view and switches; the rest comes from the members below.
    std::vector<std::pair<std::string, MaterialRule>> rules;  ///< With their materials' names.

    std::optional<Vec3> position;
    std::optional<Vec3> target;
    double field_of_view = Camera{}.field_of_view;

    std::optional<Box> box;
    std::optional<int> lod_count;
    std::optional<double> lod_distance;
    std::optional<double> view_distance;
    bool has_detail_maps = true;  ///< Never at low quality.

    RendererKind renderer = RendererKind::Mesh;
    std::optional<std::size_t> brick_capacity;
    std::optional<double> brick_cell;

    std::optional<Sky> sky;
    std::optional<Vec3> sun;
    std::optional<double> fog;
    std::optional<double> lamp;
    std::optional<double> ambient;
    double exposure = 1;

    std::string device;
    bool validates = false;
};

struct BenchCommand {
    MeshingArguments meshing;
    int runs = 7;
};

struct GlslCommand {
    std::vector<Output> outputs;
    std::optional<std::filesystem::path> tables;
    std::uint32_t binding = 0;
};

struct SampleCommand {
    Output output = Output::Sdf;
    bool on_gpu = false;
};

struct RangeCommand {
    Output output = Output::Sdf;
};

struct RaycastCommand {
    double max_distance = Ray{}.max_distance;
};

struct CheckCommand {
    std::optional<Box> box;
};

struct EditCommand {
    bool prints_ids = false;
    bool prints_volumes = false;
    std::optional<Box> box;  ///< Where volumes are measured.
};

struct HashCommand {
    Box box;
};

struct StudioCommand {
    std::filesystem::path screenshot;
    PictureSize size{1280, 800};
};

struct ImportCommand {
    std::filesystem::path output;
    std::optional<std::filesystem::path> new_save;
    std::optional<std::filesystem::path> old_save;  ///< Else the one that the scene names.
};

// Each throws `Error` on failure.
void run(const MeshCommand& command, const WorldArguments& world);
void run(const BakeCommand& command, const WorldArguments& world);
void run(const RenderCommand& command, const WorldArguments& world);
void run(const BenchCommand& command, const WorldArguments& world);
void run(const GlslCommand& command, const WorldArguments& world);
void run(const SampleCommand& command, const WorldArguments& world);
void run(const RangeCommand& command, const WorldArguments& world);
void run(const RaycastCommand& command, const WorldArguments& world);
void run(const CheckCommand& command, const WorldArguments& world);
void run(const EditCommand& command, const WorldArguments& world);
void run(const HashCommand& command, const WorldArguments& world);
void run(const ImportCommand& command, const WorldArguments& world);
void run(const StudioCommand& command, const WorldArguments& world);

}  // namespace karst::cli
