#include "io/godot/class_names.h"

#include <array>

#include "base/text.h"

namespace karst::godot {

std::string_view spelt_as_in_godot(std::string_view name) {
    static constexpr auto kNames = std::to_array<std::string_view>(
        {// Values
         "true", "false", "null", "Array", "Dictionary", "Object", "ExtResource", "SubResource",
         "PackedByteArray", "PackedFloat32Array", "PoolByteArray",
         // Resources
         "Curve", "Image", "PackedScene", "FastNoise2", "FastNoiseLite", "FastNoiseLiteGradient",
         "OpenSimplexNoise", "ZN_FastNoiseLite", "ZN_FastNoiseLiteGradient", "VoxelGraphFunction",
         "VoxelMeshSDF", "VoxelMesherTransvoxel",
         // Generators
         "VoxelGenerator", "VoxelGeneratorFlat", "VoxelGeneratorGraph", "VoxelGeneratorImage",
         "VoxelGeneratorMultipassCB", "VoxelGeneratorNoise", "VoxelGeneratorNoise2D",
         "VoxelGeneratorScript", "VoxelGeneratorWaves",
         // Nodes
         "VoxelInstancer", "VoxelLodTerrain", "VoxelModifierMesh", "VoxelModifierSphere",
         "VoxelTerrain"});
    for (const std::string_view known : kNames) {
        if (equals_ignoring_case(known, name)) return known;
    }
    return name;
}

}  // namespace karst::godot
