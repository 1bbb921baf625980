#include "gpu/bricks/filler.h"

#include "bricks/level_field.h"
#include "glsl/edit_buffer.h"
#include "glsl/field_shader.h"
#include "karst/glsl.h"

namespace karst {
namespace {

constexpr std::size_t kBricksInBatch = 4096;
constexpr VkBufferUsageFlags kStorage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;

/// As in shaders/bricks/fill.comp, like the two kinds of job.
enum FillBinding : std::uint8_t { Distances, Materials, Slopes, Jobs, Ranges, Tables, Edits };

struct FieldJob {
    std::uint32_t slot;
    std::uint32_t region;
    std::array<std::array<float, kBrickSamples>, 3> coordinates;
};

struct CopyJob {
    std::uint32_t slot;
    float low;
    float high;
    decltype(Brick::distances) distances;
    decltype(Brick::materials) materials;
};

std::vector<VkDescriptorType> fill_bindings() {
    std::vector types(Edits + 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
    types[Distances] = types[Materials] = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
    return types;
}

}  // namespace

AtlasFiller::AtlasFiller(const vulkan::Device& device, BrickAtlas& atlas, Executor* executor)
    : device_(device), atlas_(atlas), executor_(executor), layout_(device, fill_bindings()) {}

void AtlasFiller::compile_for(const Field& field) {
    if (compiled_ && have_same_generator(*compiled_, field)) return;
    const bool is_blocky = !field.info().has_sdf;
    const FieldShader shader =
        field_shader(field, is_blocky ? Output::Type : Output::Material, Tables);
    vulkan::Buffer tables(device_, vulkan::bytes_of(shader.tables), kStorage);
    std::string text = (is_blocky ? "#define BRICK_BLOCKY\n" : "") + shader.text;
    if (text != compiled_text_) {
        from_field_ = {device_,
                       {.path = "bricks/fill.comp",
                        .defines = atlas_.defines + "#define BRICK_FROM_FIELD\n",
                        .files = {{"generated/field.glsl", text}}},
                       {layout_}};
    }
    compiled_text_ = std::move(text);
    tables_ = std::move(tables);
    compiled_ = field;
}

std::optional<AtlasFiller::Batch> AtlasFiller::batch_from_field(
    const Field& field, std::span<const BrickRequest> requests) {
    EditBuffer edits(field);
    std::vector<FieldJob> jobs;
    for (const BrickRequest& request : requests) {
        FieldJob& job = jobs.emplace_back(FieldJob{.slot = request.slot});
        const auto diagonal = [&](int i) {
            const Vec3l voxel = request.position * kBrickCells + Vec3l{i, i, i};
            return source_of(field, position_of(voxel, request.voxel_size));
        };
        for (int i = 0; i < kBrickSamples; ++i) {
            const Vec3 position = diagonal(i);
            for (int axis = 0; axis < 3; ++axis)
                job.coordinates[axis][i] = narrow<float>(position[axis]);
        }
        job.region = edits.add(FieldRegion{.box = {diagonal(0), diagonal(kBrickCells)},
                                           .spacing = spacing_of(field, request.voxel_size)});
    }
    if (edits.is_crowded() || edits.words().size_bytes() > device_.limits().maxStorageBufferRange)
        return std::nullopt;
    compile_for(field);
    Batch batch{.pipeline = &from_field_,
                .jobs = {device_, vulkan::bytes_of(jobs), kStorage},
                .edits = {device_, vulkan::bytes_of(edits.words()), kStorage},
                .set = vulkan::DescriptorSet(layout_)};
    batch.set.bind(Tables, tables_);
    batch.set.bind(Edits, batch.edits);
    filled_by_shader_ += requests.size();
    return batch;
}

AtlasFiller::Batch AtlasFiller::batch_from_cpu(const Field& field,
                                               std::span<const BrickRequest> requests) {
    bricks_.resize(std::max(bricks_.size(), requests.size()));
    fill_bricks(field, requests, std::span(bricks_).first(requests.size()), executor_);
    if (!from_cpu_)
        from_cpu_ = {device_, {.path = "bricks/fill.comp", .defines = atlas_.defines}, {layout_}};
    Batch batch{
        .pipeline = &from_cpu_,
        .jobs = {device_, requests.size() * sizeof(CopyJob), kStorage, vulkan::Memory::Upload},
        .set = vulkan::DescriptorSet(layout_)};
    const std::span<CopyJob> jobs = batch.jobs.mapped<CopyJob>();
    for (std::size_t i = 0; i < requests.size(); ++i) {
        const Brick& brick = bricks_[i];
        jobs[i].slot = requests[i].slot;
        jobs[i].low = static_cast<float>(brick.range.low);
        jobs[i].high = static_cast<float>(brick.range.high);
        if (content_in(brick.range) != BrickContent::Surface) continue;
        jobs[i].distances = brick.distances;
        jobs[i].materials = brick.materials;
    }
    // A reused set may still name buffers that are gone, and lavapipe reads even unused bindings.
    batch.set.bind(Tables, batch.jobs);
    batch.set.bind(Edits, batch.jobs);
    return batch;
}

void AtlasFiller::prepare(const Field& field, std::span<const BrickRequest> requests,
                          bool prefers_gpu) {
    batches_.clear();
    const std::size_t bytes = requests.size() * 2 * sizeof(float);
    if (ranges_.size() < bytes) ranges_ = {device_, bytes, kStorage, vulkan::Memory::Readback};
    const bool can_use_gpu = prefers_gpu && !requests.empty() && !glsl_obstacle(field);
    for (std::size_t first = 0; first < requests.size(); first += kBricksInBatch) {
        const auto some =
            requests.subspan(first, std::min(kBricksInBatch, requests.size() - first));
        std::optional<Batch> on_gpu = can_use_gpu ? batch_from_field(field, some) : std::nullopt;
        Batch& batch =
            batches_.emplace_back(on_gpu ? std::move(*on_gpu) : batch_from_cpu(field, some));
        batch.count = static_cast<std::uint32_t>(some.size());
        batch.set.bind(Distances, atlas_.distances);
        batch.set.bind(Materials, atlas_.materials);
        batch.set.bind(Slopes, atlas_.slopes);
        batch.set.bind(Jobs, batch.jobs);
        batch.set.bind(Ranges, ranges_);
    }
}

void AtlasFiller::record(vulkan::Commands& commands) {
    if (batches_.empty()) return;
    commands.transition(atlas_.distances, VK_IMAGE_LAYOUT_GENERAL);
    commands.transition(atlas_.materials, VK_IMAGE_LAYOUT_GENERAL);
    std::uint32_t first = 0;
    for (const Batch& batch : batches_) {
        batch.pipeline->bind(commands);
        batch.pipeline->bind(commands, 0, batch.set);
        batch.pipeline->push(commands, vulkan::bytes_of_value(first));
        batch.pipeline->dispatch(commands, batch.count);
        commands.barrier();
        first += batch.count;
    }
    commands.transition(atlas_.distances, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    commands.transition(atlas_.materials, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
}

Range AtlasFiller::range_of(std::size_t request) const {
    const std::span<const float> ends = ranges_.mapped<float>();
    return {ends[2 * request], ends[2 * request + 1]};
}

}  // namespace karst
