#include "voxel_tools/old_save.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/paths.h"
#include "karst/error.h"

namespace karst::voxel_tools {

std::unique_ptr<OldSave> open_old_save(const std::filesystem::path& path) {
    constexpr const char* kRegionsMark = "meta.vxrm";
    if (!exists(path)) fail_in(path, "there is no such file or folder");
    if (is_directory(path)) {
        if (!exists(path / kRegionsMark))
            fail_in(path, "not a folder of region files, since it has no meta.vxrm");
        return open_region_save(path);
    }
    if (path.filename() == kRegionsMark) return open_region_save(path.parent_path());
    if (path.extension() == ".vxr")
        fail_in(path, "one region of a save; name the folder that has its meta.vxrm");
    if (!is_regular_file(path)) fail_in(path, "not a regular file");
    return open_sqlite_save(path);
}

std::string block_name(const Vec3l& position) {
    return fmt::format("block ({}, {}, {})", position.x, position.y, position.z);
}

void visit_block(const std::filesystem::path& file, const Vec3l& position, int side,
                 std::span<const std::byte> packed, const OldSave::Visitor& visit) {
    const Vec3l origin = position * side;
    std::optional<Block> block;
    try {
        for (int axis = 0; axis < 3; ++axis) {
            if (origin[axis] < INT32_MIN || origin[axis] > INT32_MAX)
                throw Error("it lies beyond the 32 bits of Voxel Tools' coordinates");
        }
        block.emplace(packed, side);
    } catch (const Error& error) {
        fail_in(file, block_name(position) + ": " + error.what());
    }
    visit(origin, *block);
}

std::vector<std::int32_t> numbers_in(std::string_view text, char separator) {
    std::vector<std::int32_t> numbers;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        const auto [stop, error] =
            std::from_chars(text.data() + start, text.data() + end, numbers.emplace_back());
        if (error != std::errc() || stop != text.data() + end) return {};
        start = end + 1;
    }
    return numbers;
}

void fail_in(const std::filesystem::path& file, std::string_view cause) {
    throw Error(fmt::format("{}: {}", utf8_of(file), cause));
}

}  // namespace karst::voxel_tools
