#pragma once

#include <vector>

#include "convert/placement.h"
#include "drawing/uploads.h"

namespace karst::godot {

/// The terrain's material, and copies of it for the blocks that need uniforms of their own, which
/// are those that fade or have a detail map. Godot's instance uniforms would not do: they cannot be
/// textures, and Compatibility has room for only a few hundred instances with any.
class BlockMaterials {
public:
    explicit BlockMaterials(gd::Variant material);

    /// The material itself.
    [[nodiscard]] gd::Rid shared() const { return shared_; }
    [[nodiscard]] bool can_fade() const { return can_fade_; }
    [[nodiscard]] bool can_show_detail() const { return can_show_detail_; }

    /// A copy, whose block uniforms are for the caller to set.
    [[nodiscard]] gd::Rid borrow();
    void give_back(gd::Rid copy);

    /// Tells shaders where the terrain is.
    void set_placement(const Placement& placement);
    /// Passes changes of the material on to the copies. Godot sends no signal for them.
    void follow_material();

private:
    struct Uniform {
        gd::Variant name;  ///< A StringName.
        gd::Variant value;
    };

    void read_shader();
    void read_uniforms();

    gd::Variant material_;
    gd::Rid shared_;
    gd::Variant shader_;
    gd::Variant code_;
    bool can_fade_ = false;
    bool can_show_detail_ = false;
    std::vector<Uniform> uniforms_;  ///< All but those of a block.

    std::vector<RenderRid> copies_;
    std::vector<gd::Rid> spare_;
};

/// Sets one uniform of a material; nil unsets it.
inline void set_uniform(gd::Rid material, const gd::Variant& name, const gd::Variant& value) {
    rendering().call<"material_set_param">(material, name, value);
}

}  // namespace karst::godot
