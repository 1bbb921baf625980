#include "gpu/render/mesh_scene.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "karst/error.h"

namespace karst::render {
namespace {

constexpr std::size_t kMostChangedBoxes = 1024;
constexpr std::size_t kMostStagedBytes = std::size_t{64} << 20;

bool is_well_formed(const Mesh& mesh) {
    const std::size_t count = mesh.positions.size();
    const auto fits = [&](const auto& values) { return values.empty() || values.size() == count; };
    return mesh.normals.size() == count && fits(mesh.materials) && fits(mesh.types) &&
           fits(mesh.occlusion) && fits(mesh.seams) && mesh.indices.size() % 3 == 0 &&
           mesh.lod >= 0 && mesh.lod < 24 && mesh.cell_size > 0 && is_finite(mesh.origin) &&
           std::ranges::all_of(mesh.indices, [&](std::uint32_t index) { return index < count; });
}

SceneMesh describe_mesh(const std::shared_ptr<const Mesh>& source) {
    const Mesh& mesh = *source;
    const double voxel = std::ldexp(mesh.cell_size, -mesh.lod);
    const auto point = [&](const Vec3f& p) {
        const Vec3 at = mesh.origin + Vec3{p.x, p.y, p.z};
        return Box{at, at};
    };
    Box bounds = point(mesh.positions[0]);
    for (const Vec3f& position : mesh.positions) bounds = hull(bounds, point(position));
    for (const SeamVertex& seam : mesh.seams) {
        if (seam.cell_sides() != 0) bounds = hull(bounds, point(seam.secondary));
    }
    return {.pending = source,
            .index_count = std::uint32_t(mesh.indices.size()),
            .bounds = bounds,
            .origin = {std::round(mesh.origin.x / voxel), std::round(mesh.origin.y / voxel),
                       std::round(mesh.origin.z / voxel)},
            .voxel_size = voxel,
            .lod = mesh.lod,
            .has_seams = !mesh.seams.empty(),
            .is_blocky = !mesh.types.empty()};
}

/// Vertices lie on a lattice of 2^16 steps to a cell. Rounding to it undoes the error of scaling by
/// the voxel size, so that a vertex which two blocks share is at exactly one place.
Vec3f in_voxels(const Vec3f& position, const Mesh& mesh) {
    const double to_steps = 65536 / mesh.cell_size;
    const double step = double(1 << mesh.lod) / 65536;
    const auto convert = [&](float value) { return float(std::rint(value * to_steps) * step); };
    return {convert(position.x), convert(position.y), convert(position.z)};
}

PackedVertex pack_vertex(const Mesh& mesh, std::size_t i) {
    const auto snorm = [](float value) {
        return std::int16_t(std::lrint(std::clamp(value, -1.0F, 1.0F) * 32767));
    };
    const Vec3f& normal = mesh.normals[i];
    const float light = mesh.occlusion.empty() ? 1 : 1 - 0.22F * float(mesh.occlusion[i]);
    PackedVertex vertex{in_voxels(mesh.positions[i], mesh),
                        {snorm(normal.x), snorm(normal.y), snorm(normal.z), snorm(light)}};
    if (!mesh.types.empty()) {
        vertex.materials[0] = mesh.types[i];
    } else if (!mesh.materials.empty()) {
        std::ranges::copy(mesh.materials[i].indices, vertex.materials.begin());
        vertex.weights = mesh.materials[i].weights;
    }
    return vertex;
}

}  // namespace

void MeshScene::apply(const TerrainChanges& changes) {
    for (const TerrainMesh& added : changes.added) {
        if (!added.is_visual || (added.mesh && is_well_formed(*added.mesh))) continue;
        throw Error(fmt::format("mesh {} is malformed", std::uint64_t(added.id)));
    }
    details_.check(changes);
    // An unknown id is that of a mesh without visuals.
    const auto with = [&](MeshId id, const auto& change) {
        if (const auto found = meshes_.find(id); found != meshes_.end()) change(found->second);
    };
    for (const TerrainMesh& added : changes.added) {
        if (!added.is_visual || added.mesh->indices.empty()) continue;
        remove(added.id);
        meshes_.emplace(added.id, describe_mesh(added.mesh));
    }
    advance_echoes(changes);
    add_echoes(changes);
    for (const MeshId id : changes.hidden) {
        with(id, [&](SceneMesh& mesh) {
            mesh.is_shown = false;
            note_change(mesh.bounds);
        });
    }
    for (const ShownMesh& shown : changes.shown) {
        with(shown.id, [&](SceneMesh& mesh) {
            mesh.is_shown = true;
            mesh.transition_mask = shown.transition_mask;
            note_change(mesh.bounds);
        });
    }
    for (const MeshId id : fading_) with(id, [](SceneMesh& mesh) { mesh.fade.reset(); });
    fading_.clear();
    for (const FadingMesh& fade : changes.fading) {
        with(fade.id, [&](SceneMesh& mesh) { mesh.fade = fade; });
        fading_.push_back(fade.id);
    }
    for (const MeshId id : changes.removed) remove(id);
    details_.apply(changes);
    for (const DetailBinding& binding : changes.mapped)
        with(binding.mesh, [&](SceneMesh& mesh) { mesh.detail = binding; });
}

void MeshScene::advance_echoes(const TerrainChanges& changes) {
    // All fades go on by the same amount, short of their ends.
    float step = changes.fading.empty() ? 1 : 0;
    for (const FadingMesh& fade : changes.fading) {
        const auto found = meshes_.find(fade.id);
        if (found == meshes_.end()) continue;
        const std::optional<FadingMesh>& before = found->second.fade;
        if (before && before->fades_in == fade.fades_in) {
            step = std::max(step, fade.progress - before->progress);
        }
    }
    std::erase_if(echoes_, [&](MeshId id) {
        std::optional<FadingMesh>& fade = meshes_.at(id).fade;
        if (fade) fade->progress += step;
        if (fade && fade->progress < 1) return false;
        remove(id);
        return true;
    });
}

void MeshScene::add_echoes(const TerrainChanges& changes) {
    std::vector<MeshId> fading_out;
    std::optional<float> progress;
    for (const FadingMesh& fade : changes.fading) {
        const auto found = meshes_.find(fade.id);
        if (found == meshes_.end()) continue;
        if (!fade.fades_in) fading_out.push_back(fade.id);
        // One that is switched just now. The least progress is that of a new fade, rather than of
        // one that a replacement carries on.
        if (found->second.is_shown == fade.fades_in) continue;
        progress = std::min(progress.value_or(1), fade.progress);
    }
    if (!progress) return;
    std::ranges::sort(fading_out);
    const auto echo = [&](MeshId id) {
        const auto found = meshes_.find(id);
        if (found == meshes_.end() || !found->second.is_shown) return;
        const MeshId echo_id{next_echo_--};
        SceneMesh& copy = meshes_.emplace(echo_id, found->second).first->second;
        copy.is_shown = false;
        copy.fade = {echo_id, *progress, false};
        echoes_.push_back(echo_id);
    };
    for (const MeshId id : changes.hidden) {
        if (!std::ranges::binary_search(fading_out, id)) echo(id);
    }
    for (const ShownMesh& shown : changes.shown) echo(shown.id);
}

void MeshScene::remove(MeshId id) {
    const auto found = meshes_.find(id);
    if (found == meshes_.end()) return;
    SceneMesh& mesh = found->second;
    if (mesh.is_shown) note_change(mesh.bounds);
    if (mesh.data) retired_.push_back(std::move(mesh.data));
    meshes_.erase(found);
}

void MeshScene::clear() {
    while (!meshes_.empty()) remove(meshes_.begin()->first);
    echoes_.clear();
    details_.clear();
}

void MeshScene::note_change(const Box& box) {
    if (changed_.size() < kMostChangedBoxes) {
        changed_.push_back(box);
    } else {
        changed_.back() = hull(changed_.back(), box);
    }
}

std::vector<Box> MeshScene::take_changed_boxes() { return std::exchange(changed_, {}); }

void MeshScene::synchronize() {
    retired_.clear();
    details_.synchronize();
    std::vector<SceneMesh*> batch;
    std::size_t staged = 0;
    // A mesh stays pending until its copy is submitted, in case memory runs out before that.
    const auto submit = [&] {
        uploads_.submit();
        for (SceneMesh* mesh : std::exchange(batch, {})) mesh->pending.reset();
        staged = 0;
    };
    for (auto& [id, mesh] : meshes_) {
        if (!mesh.pending) continue;
        if (batch.empty()) uploads_.begin();
        upload(mesh);
        batch.push_back(&mesh);
        staged += mesh.data->size();
        if (staged > kMostStagedBytes) submit();
    }
    if (!batch.empty()) submit();
}

void MeshScene::upload(SceneMesh& mesh) {
    const Mesh& source = *mesh.pending;
    std::vector<PackedVertex> vertices(source.positions.size());
    for (std::size_t i = 0; i < vertices.size(); ++i) vertices[i] = pack_vertex(source, i);
    std::vector<SeamVertex> seams = source.seams;
    for (SeamVertex& seam : seams) seam.secondary = in_voxels(seam.secondary, source);

    std::vector<std::byte> bytes;
    const auto append = [&](const auto& values) {
        const auto more = vulkan::bytes_of(values);
        bytes.insert(bytes.end(), more.begin(), more.end());
        return bytes.size();
    };
    mesh.seams_at = append(vertices);
    mesh.indices_at = append(seams);
    append(source.indices);
    mesh.data = std::make_shared<vulkan::Buffer>(
        uploads_.device(), bytes.size(),
        VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT,
        vulkan::Memory::Device);
    uploads_.upload(*mesh.data, bytes);
}

std::vector<const SceneMesh*> MeshScene::in_view(const View& view) const {
    std::vector<const SceneMesh*> found;
    for (const auto& [id, mesh] : meshes_) {
        if ((mesh.is_shown || mesh.fade) && view.may_see(mesh.bounds)) found.push_back(&mesh);
    }
    const Box eye{view.position, view.position};
    std::ranges::sort(found, {},
                      [&](const SceneMesh* mesh) { return squared_distance(eye, mesh->bounds); });
    return found;
}

}  // namespace karst::render
