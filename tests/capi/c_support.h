#pragma once

#include <gtest/gtest.h>

#include <cstring>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "karst/karst.h"
#include "karst/mesh.h"
#include "karst/world_file.h"
#include "scratch_folder.h"
#include "support/support.h"

#define EXPECT_OK(call) EXPECT_EQ(call, KARST_OK) << karst_last_error()
#define ASSERT_OK(call) ASSERT_EQ(call, KARST_OK) << karst_last_error()

namespace karst::testing {

/// Passes for its handle, and `out()` for the place where a function puts one.
template <class T, auto destroy>
class Owned {
public:
    Owned() = default;
    Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
    ~Owned() { reset(); }

    operator T*() const { return handle_; }
    void reset() { destroy(std::exchange(handle_, nullptr)); }
    T** out() {
        reset();
        return &handle_;
    }

private:
    T* handle_ = nullptr;
};

using CWorld = Owned<karst_world, karst_world_destroy>;
using CMeshes = Owned<karst_meshes, karst_meshes_destroy>;
using CMeshShape = Owned<karst_mesh_shape, karst_mesh_shape_destroy>;
using CSculptor = Owned<karst_sculptor, karst_sculptor_destroy>;
using CTerrain = Owned<karst_terrain, karst_terrain_destroy>;
using CExecutor = Owned<karst_executor, karst_executor_destroy>;
using CText = Owned<char, karst_free>;

inline std::string text_of(const char* text) { return text != nullptr ? text : "(null)"; }

inline constexpr std::string_view kHills = R"json({
    "seed": 5, "voxel_size": 0.7, "bounds": [-20, -16, -24, 20, 16, 28],
    "parameters": {"height": 6, "border": 2},
    "materials": [{"name": "sand"},
                  {"name": "röck", "base_color": [0.1, 0.2, 0.3], "emissive": [1, 2, 3],
                   "roughness": 0.9, "metallic": 0.4, "texture_size": 3}],
    "generator": {"type": "Graph", "nodes": {
        "hills": {"type": "FastNoise2D", "noise": {"period": 30}},
        "out": {"type": "OutputSDF", "sdf": "y - height * hills"},
        "kind": {"type": "OutputType", "value": "clamp(floor(3 - y), 0, 5)"},
        "sand": {"type": "OutputWeight", "layer": 0, "weight": "border - x"},
        "rock": {"type": "OutputWeight", "layer": 1, "weight": "x - border"}}}})json";

inline CWorld parsed(std::string_view json) {
    CWorld world;
    EXPECT_OK(karst_world_parse(json.data(), json.size(), nullptr, world.out(), nullptr));
    return world;
}

/// The same world through both APIs.
class CApi : public ::testing::Test {
protected:
    CWorld world = parsed(kHills);
    Field field{parse_world(kHills).world};
    ScratchFolder folder;

    [[nodiscard]] std::string path(std::string_view name) const {
        const std::u8string text = folder.path().u8string();
        return std::string(text.begin(), text.end()).append("/").append(name);
    }
};

template <class T>
T defaults(karst_status (*fill)(T*, uint32_t)) {
    T result;
    EXPECT_OK(fill(&result, sizeof result));
    return result;
}

inline ::testing::AssertionResult fails(karst_status status, karst_status expected,
                                        std::initializer_list<const char*> parts) {
    if (status != expected) return ::testing::AssertionFailure() << "the status is " << status;
    return mentions(karst_last_error(), parts);
}

inline Vec3 vec(const karst_vec3& v) { return {v.x, v.y, v.z}; }

template <class T>
std::vector<T> copied(const void* first, std::size_t count) {
    std::vector<T> result(first != nullptr ? count : 0);
    if (!result.empty()) std::memcpy(static_cast<void*>(result.data()), first, count * sizeof(T));
    return result;
}

inline Mesh mesh_of(const karst_mesh& m) {
    return {{m.block[0], m.block[1], m.block[2]},
            m.lod,
            m.cell_size,
            vec(m.origin),
            copied<Vec3f>(m.positions, m.vertex_count),
            copied<Vec3f>(m.normals, m.vertex_count),
            copied<std::uint32_t>(m.indices, m.index_count),
            copied<MaterialBlend>(m.materials, m.vertex_count),
            copied<std::uint16_t>(m.types, m.vertex_count),
            copied<std::uint8_t>(m.occlusion, m.vertex_count),
            copied<SeamVertex>(m.seams, m.vertex_count)};
}

inline std::vector<Mesh> meshes_of(const karst_meshes* meshes) {
    const karst_mesh* const* items = nullptr;
    uint64_t count = 0;
    EXPECT_OK(karst_meshes_get(meshes, &items, &count));
    EXPECT_GT(count, 0U);
    std::vector<Mesh> result(count);
    for (uint64_t i = 0; i < count; ++i) result[i] = mesh_of(*items[i]);
    return result;
}

}  // namespace karst::testing
