#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "voxel_tools/block.h"

// The two containers in which Voxel Tools keeps blocks. Neither reader writes to the save.

namespace karst::voxel_tools {

/// What a save holds besides the blocks of LOD 0.
struct Extras {
    bool has_coarser_lods = false;
    std::uint64_t blocks_with_instances = 0;
    std::vector<std::string> stray_files;  ///< Region files whose names give no position.
};

/// Its functions throw `Error`, naming the file and any block.
class OldSave {
public:
    /// `origin` is the block's first voxel.
    using Visitor = std::function<void(const Vec3l& origin, const Block& block)>;

    OldSave() = default;
    OldSave(const OldSave&) = delete;
    OldSave& operator=(const OldSave&) = delete;
    virtual ~OldSave() = default;

    /// Visits the blocks of LOD 0, one at a time and always in the same order.
    virtual Extras read(const Visitor& visit) = 0;
};

/// Tells the kind of save from what is at `path`.
[[nodiscard]] std::unique_ptr<OldSave> open_old_save(const std::filesystem::path& path);

[[nodiscard]] std::unique_ptr<OldSave> open_sqlite_save(const std::filesystem::path& file);
[[nodiscard]] std::unique_ptr<OldSave> open_region_save(const std::filesystem::path& folder);

// For the two readers.

/// "block (1, -2, 3)".
[[nodiscard]] std::string block_name(const Vec3l& position);

/// Unpacks the block at `position`, which counts blocks, and visits it.
void visit_block(const std::filesystem::path& file, const Vec3l& position, int side,
                 std::span<const std::byte> packed, const OldSave::Visitor& visit);

/// The numbers of a text such as "1,-2,3"; none unless each part is a whole number of 32 bits.
[[nodiscard]] std::vector<std::int32_t> numbers_in(std::string_view text, char separator);

[[noreturn]] void fail_in(const std::filesystem::path& file, std::string_view cause);

}  // namespace karst::voxel_tools
