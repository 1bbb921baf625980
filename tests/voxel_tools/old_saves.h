#pragma once

#include <gtest/gtest.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "karst/voxel_tools.h"
#include "scratch_folder.h"
#include "support/support.h"

struct sqlite3;

// Writes saves as the specifications of Voxel Tools lay them out.

namespace karst::testing {

/// The lowest `width` bytes of a number, the lowest first.
std::string little_endian(std::uint64_t value, int width);

/// A block before it is packed. Its channels start with the values of a new buffer.
struct OldBlock {
    enum ChannelId : std::uint8_t { Type, Sdf, Color, Indices, Weights, Data5, Data6, Data7 };

    struct Channel {
        int width = 1;                         ///< In bytes.
        std::vector<std::uint64_t> values{0};  ///< One, if it is uniform.
    };

    Vec3i position;  ///< In blocks.
    int lod = 0;
    int side = 16;
    int version = 4;
    int compression = 2;
    std::array<Channel, 8> channels{{{2}, {2, {0x7FFF}}, {}, {2, {0x3210}}, {2, {0x000F}}}};
    std::string metadata;

    /// These three take the world's coordinates of a voxel.
    void set(ChannelId channel, const Vec3i& voxel, std::uint64_t bits);
    void set_distance(const Vec3i& voxel, double distance);
    void fill_distances(const std::function<double(const Vec3i&)>& distance);

    [[nodiscard]] Vec3i origin() const { return position * side; }
    [[nodiscard]] std::string unpacked() const;
    [[nodiscard]] std::string packed() const;
};

/// A connection for writing.
class OldDatabase {
public:
    /// Makes the tables. A `key_format` of -1 gives schema 0, which has only key format 0.
    explicit OldDatabase(const std::filesystem::path& file, int key_format = 2, int side_bits = 4);
    OldDatabase(const OldDatabase&) = delete;
    OldDatabase& operator=(const OldDatabase&) = delete;
    ~OldDatabase();

    void add(const OldBlock& block) { add(block, block.packed()); }
    void add(const OldBlock& block, const std::string& packed);
    void execute(const std::string& sql);

private:
    sqlite3* connection_ = nullptr;
    int key_format_;
};

struct OldRegion {
    Vec3i size{16, 16, 16};
    int sector_size = 512;
    bool has_palette = false;

    /// The file that holds these blocks, which must lie in one region.
    [[nodiscard]] std::string file_of(const std::vector<OldBlock>& blocks) const;
};

/// The bytes of everything in a folder, by path.
std::map<std::filesystem::path, std::string> files_under(const std::filesystem::path& path);

/// Imports into a world of sloping ground.
class OldSaves : public ::testing::Test {
protected:
    /// The distance of that ground. At no voxel is it 0.
    static double slope(const Vec3i& at) { return at.y - 6.3 - 0.21 * at.x + 0.13 * at.z; }
    static World sloping_world() { return world_of("y - 6.3 - 0.21 * x + 0.13 * z"); }

    /// Writes the blocks to a new SQLite save, and imports that.
    VoxelToolsReport import(const std::vector<OldBlock>& blocks);
    VoxelToolsReport import_path(const std::filesystem::path& path) {
        return import_voxel_tools_save(path, sculptor);
    }
    /// The message with which the save is refused, which must leave the sculptor unedited.
    std::string refusal_of(const std::filesystem::path& path);

    void use(World world) { sculptor = Sculptor(Field(std::move(world))); }
    [[nodiscard]] Voxel voxel(const Vec3i& at) const {
        return generate_voxel(sculptor.field(), {at.x, at.y, at.z});
    }
    /// For a save that the test writes: a name that no file has yet.
    std::filesystem::path new_name() { return folder / ("old" + std::to_string(++saves_)); }

    ScratchFolder folder;
    Sculptor sculptor{Field(sloping_world())};

private:
    int saves_ = 0;
};

}  // namespace karst::testing
