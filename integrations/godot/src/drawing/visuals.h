#pragma once

#include <optional>
#include <unordered_map>

#include "drawing/block_materials.h"
#include "streaming/stream.h"

namespace karst::godot {

/// The terrain's meshes in the RenderingServer.
class Visuals {
public:
    /// What every block has alike.
    struct Look {
        gd::Rid scenario;
        Placement placement;
        gd::Variant material;
        int cast_shadow = 1;  ///< RenderingServer.ShadowCastingSetting
        std::uint32_t layers = 1;
        bool is_visible = true;
        friend bool operator==(const Look&, const Look&) = default;
    };

    Visuals(const Field& field, TerrainOptions options, Executor& executor, Look look);

    [[nodiscard]] Stream& stream() { return stream_; }
    void set_look(const Look& look);
    void advance(double elapsed_seconds, Clock::time_point deadline);

private:
    struct Block {
        RenderRid mesh;
        Vec3 origin;
        double cell_size = 1;
        bool is_shown = false;
        std::optional<FadingMesh> fade;
        std::optional<DetailBinding> detail;
        gd::Rid own_material;  ///< Borrowed, while it fades or has a detail map.
        RenderRid instance;
        bool is_visible = true;  ///< As the engine has it.
    };
    struct Map {
        RenderRid lookup;
        RenderRid atlas;
        int block_size = 0;
        int tile_size = 0;
    };

    void add(const TerrainMesh& added);
    void apply(const TerrainChanges& changes);
    void apply_fades(const std::vector<FadingMesh>& fading);
    void apply_maps(const TerrainChanges& changes);
    /// Brings the engine's side of a block in line with its state.
    void refresh(Block& block);
    void set_block_uniforms(const Block& block) const;
    /// `before` is the look that the instance has; a new one has the default.
    void set_up_instance(const Block& block, const Look& before) const;
    void set_material(const Block& block) const;

    // Instances go before the materials that they use, and those before their textures.
    Look look_;
    std::unordered_map<DetailMapId, Map> maps_;
    BlockMaterials materials_;
    std::unordered_map<MeshId, Block> blocks_;
    Stream stream_;
};

}  // namespace karst::godot
