// A VoxelStreamRegionFiles: FOLDER/regions/lodN/r.X.Y.Z.vxr. Each file describes itself, so
// meta.vxrm is not read.

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <utility>

#include "base/bytes.h"
#include "base/paths.h"
#include "karst/error.h"
#include "voxel_tools/old_save.h"

namespace karst::voxel_tools {
namespace {

namespace fs = std::filesystem;

/// A header, a table with an entry for each block, and then sectors that hold the blocks.
class RegionFile {
public:
    explicit RegionFile(fs::path file) : file_(std::move(file)), stream_(file_, std::ios::binary) {
        if (!stream_) fail_in(file_, "cannot open: " + std::generic_category().message(errno));
        file_size_ = file_size(file_);
        try {
            read_header();
        } catch (const Error& error) {
            fail_in(file_, error.what());
        }
    }

    /// `region` is the file's position, counted in regions.
    void read_blocks(const Vec3l& region, const OldSave::Visitor& visit) {
        const Vec3l first{region.x * size_.x, region.y * size_.y, region.z * size_.z};
        ByteReader entries(table_);
        for (std::int64_t index = 0; entries.remaining() > 0; ++index) {
            const auto entry = entries.get<std::uint32_t>();
            if (entry == 0) continue;
            const Vec3l position = first + Vec3l{index / size_.y % size_.x, index % size_.y,
                                                 index / size_.y / size_.x};
            visit_block(file_, position, side_, packed_block(entry, position), visit);
        }
    }

private:
    void read_header() {
        constexpr std::uint32_t kMark = 0x5F525856;  // "VXR_"
        constexpr std::uint64_t kFixedBytes = 20;
        constexpr std::uint64_t kPaletteBytes = 1024;
        constexpr std::size_t kChannelDepths = 8;
        const std::vector<std::byte> header = read_at(0, kFixedBytes);
        ByteReader in(header);
        if (in.get<std::uint32_t>() != kMark) throw Error("not a region file of Voxel Tools");
        // Earlier regions hold blocks that Voxel Tools itself no longer reads.
        if (const auto version = in.get<std::uint8_t>(); version != 3)
            throw Error(fmt::format("it has region format {}, and Karst reads 3", version));
        side_ = block_side(in.get<std::uint8_t>());
        size_ = {in.get<std::uint8_t>(), in.get<std::uint8_t>(), in.get<std::uint8_t>()};
        (void)in.get_bytes(kChannelDepths);
        sector_size_ = in.get<std::uint16_t>();
        const auto palette = in.get<std::uint8_t>();
        const auto blocks = static_cast<std::uint64_t>(size_.x * size_.y * size_.z);
        if (blocks == 0 || sector_size_ == 0 || (palette != 0 && palette != UINT8_MAX))
            throw Error("its header is damaged");
        const std::uint64_t table_start = kFixedBytes + (palette != 0 ? kPaletteBytes : 0);
        table_ = read_at(table_start, blocks * sizeof(std::uint32_t));
        sectors_start_ = table_start + table_.size();
    }

    /// An entry has the block's first sector above a byte that counts its sectors.
    std::vector<std::byte> packed_block(std::uint32_t entry, const Vec3l& position) {
        try {
            const std::uint64_t start = sectors_start_ + (entry >> 8) * sector_size_;
            const std::vector<std::byte> prefix = read_at(start, sizeof(std::uint32_t));
            const std::uint64_t size = ByteReader(prefix).get<std::uint32_t>();
            if (prefix.size() + size > (entry & 0xFF) * sector_size_)
                throw Error(fmt::format("it claims {} bytes, more than its sectors hold", size));
            return read_at(start + prefix.size(), size);
        } catch (const Error& error) {
            fail_in(file_, block_name(position) + ": " + error.what());
        }
    }

    std::vector<std::byte> read_at(std::uint64_t offset, std::uint64_t size) {
        if (offset + size > file_size_) throw Error("the file is cut short");
        std::vector<std::byte> bytes(size);
        stream_.seekg(static_cast<std::streamoff>(offset));
        if (!stream_.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes)))
            throw Error("cannot read: " + std::generic_category().message(errno));
        return bytes;
    }

    fs::path file_;
    std::ifstream stream_;
    std::uint64_t file_size_ = 0;
    int side_ = 0;
    Vec3l size_;  ///< In blocks.
    std::uint64_t sector_size_ = 0;
    std::uint64_t sectors_start_ = 0;
    std::vector<std::byte> table_;
};

/// By name; none if the folder is missing, as it is until a block of that LOD is saved.
std::vector<fs::path> region_files_in(const fs::path& folder) {
    std::vector<fs::path> files;
    if (!exists(folder)) return files;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
        if (entry.path().extension() == ".vxr") files.push_back(entry.path());
    }
    std::ranges::sort(files);
    return files;
}

std::optional<Vec3l> region_of(const fs::path& file) {
    const std::string name = utf8_of(file.stem());
    if (!name.starts_with("r.")) return std::nullopt;
    const std::vector<std::int32_t> numbers = numbers_in(name.substr(2), '.');
    if (numbers.size() != 3) return std::nullopt;
    return Vec3l{numbers[0], numbers[1], numbers[2]};
}

class RegionSave final : public OldSave {
public:
    explicit RegionSave(const fs::path& folder) : regions_(folder / "regions") {}

    Extras read(const Visitor& visit) override {
        Extras extras{.has_coarser_lods = !region_files_in(regions_ / "lod1").empty()};
        for (const fs::path& file : region_files_in(regions_ / "lod0")) {
            if (const std::optional<Vec3l> region = region_of(file)) {
                RegionFile(file).read_blocks(*region, visit);
            } else {
                extras.stray_files.push_back(utf8_of(file.filename()));
            }
        }
        return extras;
    }

private:
    fs::path regions_;
};

}  // namespace

std::unique_ptr<OldSave> open_region_save(const fs::path& folder) {
    return std::make_unique<RegionSave>(folder);
}

}  // namespace karst::voxel_tools
