#include <fmt/core.h>

#include <utility>

#include "base/paths.h"
#include "karst/error.h"
#include "karst/voxel_tools.h"
#include "voxel_tools/comparison.h"
#include "voxel_tools/old_save.h"

namespace karst::voxel_tools {
namespace {

std::string blocks_text(std::uint64_t count) {
    return fmt::format("{} block{}", count, count == 1 ? "" : "s");
}

/// Reads the save twice, so that a damaged one changes nothing, and a vast one needs little memory.
class Import {
public:
    Import(const std::filesystem::path& path, Sculptor& into)
        : name_(utf8_of(path)), save_(open_old_save(path)), into_(into), terrain_(into.field()) {}

    VoxelToolsReport run() && {
        store_differences(check());
        return std::move(report_);
    }

private:
    /// Gives the scale of the save's distances.
    double check() {
        DistanceSurvey survey(terrain_);
        std::uint64_t with_metadata = 0;
        std::uint64_t with_other_data = 0;
        const Extras extras = save_->read([&](const Vec3l& origin, const Block& block) {
            ++report_.blocks;
            with_metadata += block.has_metadata() ? 1 : 0;
            with_other_data += block.has_other_data() ? 1 : 0;
            survey.add(origin, block);
        });
        if (report_.blocks == 0) warn("the save holds no block of LOD 0");
        if (survey.finds_other_terrain()) {
            warn(
                "few of its distances are those of this world's generator, so the ground may have "
                "steps where the saved blocks end; was it played with another generator or seed?");
        }
        if (extras.has_coarser_lods)
            warn("its coarser LODs are left out, since Karst makes them from LOD 0");
        warn_of_loss("the instances", extras.blocks_with_instances);
        warn_of_loss("the voxel metadata", with_metadata);
        warn_of_loss("the colour and data channels", with_other_data);
        for (const std::string& file : extras.stray_files)
            warn(file + " is left out, since a region's name is r.X.Y.Z.vxr");
        return survey.scale();
    }

    void store_differences(double scale) {
        std::uint64_t with_lost_textures = 0;
        save_->read([&](const Vec3l& origin, const Block& block) {
            Differences found = differences(terrain_, origin, block, scale);
            with_lost_textures += found.lost_textures > 0 ? 1 : 0;
            report_.changed_voxels += found.writes.size();
            if (!found.writes.empty())
                into_.apply({brushes::SetVoxels{std::move(found.writes)}, History::Bypass});
        });
        warn_of_loss(R"(the textures above 15, which need "texture_mode": "Single" in the world,)",
                     with_lost_textures);
    }

    void warn(const std::string& message) { report_.warnings.push_back(name_ + ": " + message); }

    void warn_of_loss(std::string_view what, std::uint64_t blocks) {
        if (blocks > 0) warn(fmt::format("not imported: {} of {}", what, blocks_text(blocks)));
    }

    std::string name_;
    std::unique_ptr<OldSave> save_;
    Sculptor& into_;
    Field terrain_;  ///< As it was before the import.
    VoxelToolsReport report_;
};

}  // namespace
}  // namespace karst::voxel_tools

namespace karst {

VoxelToolsReport import_voxel_tools_save(const std::filesystem::path& old_save, Sculptor& into) {
    if (const double size = into.field().world().voxel_size; size != 1) {
        voxel_tools::fail_in(old_save,
                             fmt::format("it needs a world with a voxel size of 1, not {}", size));
    }
    try {
        return voxel_tools::Import(old_save, into).run();
    } catch (const std::filesystem::filesystem_error& error) {
        voxel_tools::fail_in(error.path1().empty() ? old_save : error.path1(),
                             "cannot read: " + error.code().message());
    }
}

}  // namespace karst
