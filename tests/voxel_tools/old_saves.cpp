#include "voxel_tools/old_saves.h"

#include <fmt/core.h>
#include <lz4.h>
#include <sqlite3.h>
#include <zstd.h>

#include <algorithm>
#include <bit>

namespace karst::testing {
namespace {

std::uint64_t distance_bits(double distance, int width, int version) {
    if (width == 8) return std::bit_cast<std::uint64_t>(distance);
    if (width == 4) return std::bit_cast<std::uint32_t>(static_cast<float>(distance));
    const double unit = std::clamp(distance * (width == 1 ? 0.1 : 0.002), -1.0, 1.0);
    const double half = width == 1 ? 128 : 32'768;
    if (version == 2) return static_cast<std::uint64_t>(std::min(half * unit + half, 2 * half - 1));
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(unit * (half - 1)));
}

std::string sql_blob(std::string_view bytes) {
    std::string text = "x'";
    for (const char byte : bytes) text += fmt::format("{:02x}", static_cast<unsigned char>(byte));
    return text + "'";
}

/// Fields of a value and a count of bits each, the first lowest.
std::string packed_fields(std::initializer_list<std::pair<int, int>> fields) {
    std::string bytes(10, '\0');
    int at = 0;
    for (const auto& [value, count] : fields) {
        for (int bit = 0; bit < count; ++bit, ++at)
            bytes[at / 8] = static_cast<char>(bytes[at / 8] | (value >> bit & 1) << at % 8);
    }
    return bytes;
}

std::string sql_key(const OldBlock& block, int format) {
    const auto [x, y, z] = block.position;
    if (format == 2) return fmt::format("'{},{},{},{}'", x, y, z, block.lod);
    if (format == 3) return sql_blob(packed_fields({{x, 25}, {y, 25}, {z, 25}, {block.lod, 5}}));
    const int bits = format == 1 ? 19 : 16;
    std::array<char, 8> word{};
    packed_fields({{z, bits}, {y, bits}, {x, bits}, {block.lod, 7}}).copy(word.data(), word.size());
    return std::to_string(std::bit_cast<std::int64_t>(word));
}

}  // namespace

std::string little_endian(std::uint64_t value, int width) {
    std::string bytes;
    for (int i = 0; i < width; ++i) bytes += static_cast<char>(value >> 8 * i);
    return bytes;
}

void OldBlock::set(ChannelId channel, const Vec3i& voxel, std::uint64_t bits) {
    std::vector<std::uint64_t>& values = channels[channel].values;
    values.resize(std::size_t{1} * side * side * side, std::uint64_t{values.front()});
    const Vec3i at = voxel - origin();
    values.at(at.y + side * (at.x + side * at.z)) = bits;
}

void OldBlock::set_distance(const Vec3i& voxel, double distance) {
    set(Sdf, voxel, distance_bits(distance, channels[Sdf].width, version));
}

void OldBlock::fill_distances(const std::function<double(const Vec3i&)>& distance) {
    for (int i = 0; i < side * side * side; ++i) {
        const Vec3i voxel = origin() + Vec3i{i % side, i / side % side, i / side / side};
        set_distance(voxel, distance(voxel));
    }
}

std::string OldBlock::unpacked() const {
    std::string bytes = little_endian(version, 1);
    for (int axis = 0; axis < 3; ++axis) bytes += little_endian(side, 2);
    for (const Channel& channel : channels) {
        const int depth = std::countr_zero(static_cast<unsigned>(channel.width));
        bytes += little_endian(16 * depth + (channel.values.size() == 1 ? 1 : 0), 1);
        for (const std::uint64_t value : channel.values)
            bytes += little_endian(value, channel.width);
    }
    if (!metadata.empty()) bytes += little_endian(metadata.size(), 4) + metadata;
    return bytes + little_endian(0x900DF00D, 4);
}

std::string OldBlock::packed() const {
    const std::string plain = unpacked();
    if (compression == 0) return '\0' + plain;
    std::string data(2 * plain.size() + 100, '\0');
    data.resize(compression == 3
                    ? ZSTD_compress(data.data(), data.size(), plain.data(), plain.size(), 3)
                    : LZ4_compress_default(plain.data(), data.data(),
                                           static_cast<int>(plain.size()),
                                           static_cast<int>(data.size())));
    std::string size = little_endian(plain.size(), 4);
    if (compression == 1) std::ranges::reverse(size);
    return little_endian(compression, 1) + size + data;
}

OldDatabase::OldDatabase(const std::filesystem::path& file, int key_format, int side_bits)
    : key_format_(key_format) {
    const std::u8string name = file.u8string();
    EXPECT_EQ(sqlite3_open(reinterpret_cast<const char*>(name.c_str()), &connection_), SQLITE_OK);
    const bool is_first = key_format < 0;
    execute(fmt::format(
        "PRAGMA synchronous = OFF;"
        "CREATE TABLE meta (version INTEGER, block_size_po2 INTEGER{});"
        "INSERT INTO meta VALUES ({}, {}{});"
        "CREATE TABLE blocks (loc {} PRIMARY KEY, vb BLOB, instances BLOB)",
        is_first ? "" : ", coordinate_format INTEGER", is_first ? 0 : 1, side_bits,
        is_first ? "" : fmt::format(", {}", key_format),
        std::array{"INTEGER", "INTEGER", "INTEGER", "TEXT", "BLOB"}.at(key_format + 1)));
}

OldDatabase::~OldDatabase() { sqlite3_close(connection_); }

void OldDatabase::add(const OldBlock& block, const std::string& packed) {
    execute(fmt::format("REPLACE INTO blocks VALUES ({}, {}, NULL)", sql_key(block, key_format_),
                        sql_blob(packed)));
}

void OldDatabase::execute(const std::string& sql) {
    EXPECT_EQ(sqlite3_exec(connection_, sql.c_str(), nullptr, nullptr, nullptr), SQLITE_OK)
        << sqlite3_errmsg(connection_);
}

std::string OldRegion::file_of(const std::vector<OldBlock>& blocks) const {
    std::string header = "VXR_\x03";
    header += little_endian(std::countr_zero(static_cast<unsigned>(blocks.front().side)), 1);
    for (int axis = 0; axis < 3; ++axis) header += little_endian(size[axis], 1);
    header += std::string{1, 1, 0, 1, 1, 0, 0, 0} + little_endian(sector_size, 2);
    header += has_palette ? std::string(1 + 1024, '\xFF') : std::string(1, '\0');
    std::string table(std::size_t{4} * size.x * size.y * size.z, '\0');
    std::string sectors;
    for (const OldBlock& block : blocks) {
        Vec3i at;
        for (int axis = 0; axis < 3; ++axis)
            at[axis] = (block.position[axis] % size[axis] + size[axis]) % size[axis];
        const std::string packed = block.packed();
        const std::size_t first = sectors.size() / sector_size;
        const std::size_t count = (4 + packed.size() + sector_size - 1) / sector_size;
        table.replace(std::size_t{4} * (at.y + size.y * (at.x + size.x * at.z)), 4,
                      little_endian(256 * first + count, 4));
        sectors += little_endian(packed.size(), 4) + packed;
        sectors.resize((first + count) * sector_size);
    }
    return header + table + sectors;
}

std::map<std::filesystem::path, std::string> files_under(const std::filesystem::path& path) {
    std::map<std::filesystem::path, std::string> files;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(path)) {
        std::string& bytes = files[entry.path()];
        if (!entry.is_regular_file()) continue;
        bytes.resize(entry.file_size());
        std::ifstream(entry.path(), std::ios::binary).read(bytes.data(), std::ssize(bytes));
    }
    return files;
}

VoxelToolsReport OldSaves::import(const std::vector<OldBlock>& blocks) {
    const std::filesystem::path file = new_name();
    {
        OldDatabase database(file, 2, std::countr_zero(static_cast<unsigned>(blocks.front().side)));
        for (const OldBlock& block : blocks) database.add(block);
    }
    return import_path(file);
}

std::string OldSaves::refusal_of(const std::filesystem::path& path) {
    const std::uint64_t revision = sculptor.revision();
    std::string message = error_of([&] { import_path(path); });
    EXPECT_EQ(sculptor.revision(), revision) << message;
    return message;
}

}  // namespace karst::testing
