#include "gpu/render/screen.h"

#include <fmt/core.h>

#include <cstddef>

#include "karst/error.h"

namespace karst::render {
namespace {

constexpr VkFormat kOcclusionFormat = VK_FORMAT_R8_UNORM;
constexpr auto kSampled = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;

/// The instance of shaders/render/line.vert.
struct LineInstance {
    Float4 from_and_width;
    Float4 to_and_hidden_opacity;
    Float4 color;
};

vulkan::GraphicsSpec full_screen(const vulkan::RenderPass& pass, const char* path,
                                 std::string defines) {
    return {.pass = pass.handle(),
            .vertex = {"render/screen.vert"},
            .fragment = {path, std::move(defines)}};
}

void draw_vertices(const RenderFrame& frame, std::uint32_t vertices, std::size_t instances = 1) {
    frame.commands.api().vkCmdDraw(frame.commands.handle(), vertices, std::uint32_t(instances), 0,
                                   0);
}

}  // namespace

Screen::Screen(const vulkan::Device& device)
    : device_(device),
      surface_pass_(device, kSurfaceFormat, kDepthFormat),
      occlusion_pass_(device, kOcclusionFormat, VK_FORMAT_UNDEFINED),
      color_pass_(device, kPictureFormat, VK_FORMAT_UNDEFINED),
      nearest_(make_sampler(device, {.filter = VK_FILTER_NEAREST})),
      linear_(make_sampler(device)),
      comparing_(make_sampler(device, {.compares = true})),
      layout_(device, std::vector(5, kSampled)),
      set_(layout_),
      picture_set_(vulkan::SetLayout(device, {kSampled})) {}

void Screen::resize(const PictureSize& size, double scale) {
    const int most = device_.info().max_image_size;
    if (std::min(size.width, size.height) < 1 ||
        std::max(size.width, size.height) * std::max(scale, 1.0) > most) {
        throw Error(fmt::format(
            "cannot draw {}x{} at a resolution scale of {:g}: this GPU takes 1 to {} pixels a side",
            size.width, size.height, scale, most));
    }
    const auto scaled = [&](int side) {
        return std::uint32_t(std::max(std::rint(side * scale), 1.0));
    };
    const VkExtent2D inner{scaled(size.width), scaled(size.height)};
    const VkExtent2D outer{std::uint32_t(size.width), std::uint32_t(size.height)};
    vulkan::Framebuffer surfaces(device_, surface_pass_, inner, kSurfaceFormat, kDepthFormat);
    vulkan::Framebuffer occlusion(device_, occlusion_pass_, inner, kOcclusionFormat);
    vulkan::Framebuffer shaded(device_, color_pass_, inner, kPictureFormat);
    vulkan::Framebuffer picture(device_, color_pass_, outer, kPictureFormat);
    std::swap(surfaces_, surfaces);
    std::swap(occlusion_, occlusion);
    std::swap(shaded_, shaded);
    std::swap(picture_, picture);
    set_.bind(0, surfaces_.color(), nearest_.get());
    set_.bind(1, surfaces_.depth(), nearest_.get());
    set_.bind(2, occlusion_.color(), linear_.get());
    set_.bind(4, shaded_.color(), linear_.get());
    picture_set_.bind(0, picture_.color(), linear_.get());
}

void Screen::set_shadow_atlas(const vulkan::Texture& atlas) {
    set_.bind(3, atlas, comparing_.get());
}

const vulkan::Pipeline& Screen::use(const RenderFrame& frame, vulkan::GraphicsSpec spec) {
    vulkan::Pipeline& pipeline = pipelines_[spec.fragment.path + spec.fragment.defines];
    if (!pipeline) {
        spec.sets.insert(spec.sets.begin(), {frame.layout, layout_});
        pipeline = vulkan::Pipeline(device_, spec);
    }
    pipeline.bind(frame.commands);
    pipeline.bind(frame.commands, 0, frame.set);
    pipeline.bind(frame.commands, 1, set_);
    return pipeline;
}

void Screen::compose(const RenderFrame& frame, const MaterialTable& materials,
                     std::span<const OverlayLine> lines) {
    const RenderQuality& quality = frame.settings.quality;
    if (quality.occlusion_samples > 0) {
        occlusion_.begin(frame.commands);
        use(frame, full_screen(occlusion_pass_, "render/occlusion.frag",
                               fmt::format("#define SAMPLES {}", quality.occlusion_samples)));
        draw_vertices(frame, 3);
        occlusion_.end(frame.commands);
    }
    shade(frame, materials);

    picture_.begin(frame.commands);
    const bool smooths = quality.smooths_edges && quality.resolution_scale < 1.5;
    use(frame, full_screen(color_pass_, "render/resolve.frag", smooths ? "#define SMOOTHS" : ""));
    draw_vertices(frame, 3);
    draw_lines(frame, lines);
    picture_.end(frame.commands);
}

void Screen::shade(const RenderFrame& frame, const MaterialTable& materials) {
    // A software renderer runs both sides of a branch, so what is switched off is compiled out.
    const RenderSettings& settings = frame.settings;
    const RenderQuality& quality = settings.quality;
    vulkan::GraphicsSpec spec = full_screen(
        color_pass_, "render/shade.frag",
        fmt::format("#define VIEW {}\n#define PATTERN_SCALES {}\n#define HAS_FILES {:d}\n"
                    "#define RULES {}\n#define CASCADES {}\n#define HAS_OCCLUSION {:d}\n"
                    "#define IN_SPACE {:d}\n#define MOST_STRETCH {}.0",
                    int(settings.view), quality.pattern_scales, materials.has_files(),
                    settings.rules.size(), quality.shadow_cascades, quality.occlusion_samples > 0,
                    settings.environment.sky == Sky::Space, device_.info().is_software ? 2 : 16));
    spec.sets = {materials.layout()};
    shaded_.begin(frame.commands);
    use(frame, std::move(spec)).bind(frame.commands, 2, materials.set());
    draw_vertices(frame, 3);
    shaded_.end(frame.commands);
}

void Screen::draw_lines(const RenderFrame& frame, std::span<const OverlayLine> lines) {
    const View& view = frame.view;
    std::vector<LineInstance> instances;
    for (const auto& [start, finish, style] : lines) {
        // Cut at the near plane here, in double precision.
        Vec3 from = start - view.position;
        Vec3 to = finish - view.position;
        if (dot(from, view.axes.forward) > dot(to, view.axes.forward)) std::swap(from, to);
        const double first = dot(from, view.axes.forward) - 1.01 * view.near_distance;
        const double last = dot(to, view.axes.forward) - 1.01 * view.near_distance;
        if (last <= 0) continue;
        if (first < 0) from = from + (to - from) * (first / (first - last));
        instances.push_back({float4(from, style.width),
                             float4(to, style.hidden_opacity),
                             {style.color.x, style.color.y, style.color.z, style.opacity}});
    }
    if (instances.empty()) return;

    constexpr VkFormat kFloat4 = VK_FORMAT_R32G32B32A32_SFLOAT;
    const vulkan::Pipeline& pipeline =
        use(frame, {.pass = color_pass_.handle(),
                    .vertex = {"render/line.vert"},
                    .fragment = {"render/line.frag"},
                    .buffers = {{0, sizeof(LineInstance), VK_VERTEX_INPUT_RATE_INSTANCE}},
                    .attributes = {{0, 0, kFloat4, offsetof(LineInstance, from_and_width)},
                                   {1, 0, kFloat4, offsetof(LineInstance, to_and_hidden_opacity)},
                                   {2, 0, kFloat4, offsetof(LineInstance, color)}},
                    .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                    .blends = true});
    const std::array size{float(picture_.size().width), float(picture_.size().height)};
    pipeline.push(frame.commands, vulkan::bytes_of(size));
    VkBuffer buffer =
        frame.commands.stage(vulkan::bytes_of(instances), VK_BUFFER_USAGE_VERTEX_BUFFER_BIT)
            .handle();
    const VkDeviceSize offset = 0;
    frame.commands.api().vkCmdBindVertexBuffers(frame.commands.handle(), 0, 1, &buffer, &offset);
    draw_vertices(frame, 4, instances.size());
}

}  // namespace karst::render
