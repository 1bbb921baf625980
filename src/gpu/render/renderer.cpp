#include <limits>

#include "gpu/render/renderer_impl.h"
#include "karst/error.h"

namespace karst {

Renderer::Impl::Impl(const Gpu& on, const PictureSize& first_size,
                     const RenderSettings& first_settings)
    : gpu(on),
      size(first_size),
      settings(first_settings),
      frame_layout(gpu.device(), {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}),
      frame_set(frame_layout),
      frame_buffer(gpu.device(), sizeof(render::FrameUniforms), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                   vulkan::Memory::Upload),
      materials(gpu.device()),
      scene(gpu.device()),
      painter(scene.details()),
      shadows(std::make_unique<render::Shadows>(gpu.device(), settings.quality)),
      screen(gpu.device()),
      commands(gpu.device()) {
    frame_set.bind(0, frame_buffer);
    screen.resize(size, settings.quality.resolution_scale);
    screen.set_shadow_atlas(shadows->atlas());
}

void Renderer::Impl::render(const Camera& camera, SurfaceSource* source) {
    const render::View view(camera, size);
    commands.wait();
    scene.synchronize();
    materials.update(view.position);
    std::vector<const render::SceneMesh*> meshes;
    if (!source) meshes = scene.in_view(view);
    render::FrameUniforms& uniforms = frame_buffer.mapped<render::FrameUniforms>()[0];
    uniforms = render::frame_uniforms(view, screen.surfaces().size(), settings);
    shadows->plan(view, settings.environment, scene, meshes, uniforms);

    const render::RenderFrame frame{commands,     view,      settings,
                                    frame_layout, frame_set, screen.surface_pass()};
    commands.begin();
    if (source) {
        source->prepare(frame);
        commands.barrier();
    }
    statistics.meshes_drawn = meshes.size();
    statistics.shadow_triangles_drawn = shadows->draw(frame, painter);
    screen.surfaces().begin(commands);
    statistics.triangles_drawn = painter.draw_surfaces(frame, meshes);
    if (source) source->draw(frame);
    screen.surfaces().end(commands);
    screen.compose(frame, materials, overlay);
    commands.submit();
    last_view = view;
}

const render::View& Renderer::Impl::last_frame() const {
    if (!last_view) throw Error("nothing has been rendered at this size");
    return *last_view;
}

vulkan::Buffer Renderer::Impl::download(vulkan::Texture& texture) {
    const VkExtent3D& extent = texture.spec().size;
    vulkan::Buffer buffer(gpu.device(), std::size_t{4} * extent.width * extent.height, 0,
                          vulkan::Memory::Readback);
    commands.begin();
    commands.download(texture, buffer);
    commands.submit_and_wait();
    return buffer;
}

Renderer::Renderer(const Gpu& gpu, const PictureSize& size, const RenderSettings& settings) {
    render::check_settings(settings);
    impl_ = std::make_unique<Impl>(gpu, size, settings);
}

Renderer::~Renderer() = default;
Renderer::Renderer(Renderer&& other) noexcept = default;
Renderer& Renderer::operator=(Renderer&& other) noexcept = default;

void Renderer::resize(const PictureSize& size) {
    if (size == impl_->size) return;
    impl_->gpu.device().wait_idle();
    impl_->screen.resize(size, impl_->settings.quality.resolution_scale);
    impl_->size = size;
    impl_->last_view.reset();
}

const PictureSize& Renderer::size() const { return impl_->size; }

void Renderer::set_settings(const RenderSettings& settings) {
    render::check_settings(settings);
    const vulkan::Device& device = impl_->gpu.device();
    const RenderQuality& before = impl_->settings.quality;
    const RenderQuality& quality = settings.quality;
    std::unique_ptr<render::Shadows> shadows;
    if (quality.shadow_cascades != before.shadow_cascades ||
        quality.shadow_map_size != before.shadow_map_size) {
        shadows = std::make_unique<render::Shadows>(device, quality);
    }
    if (quality.resolution_scale != before.resolution_scale) {
        device.wait_idle();
        impl_->screen.resize(impl_->size, quality.resolution_scale);
        impl_->last_view.reset();
    }
    if (shadows) {
        impl_->commands.wait();
        impl_->screen.set_shadow_atlas(shadows->atlas());
        impl_->shadows = std::move(shadows);
    }
    impl_->settings = settings;
}

const RenderSettings& Renderer::settings() const { return impl_->settings; }

void Renderer::set_materials(const MaterialRegistry& materials) {
    impl_->commands.wait();
    impl_->materials.set(materials);
}

void Renderer::apply(const TerrainChanges& changes) { impl_->scene.apply(changes); }

void Renderer::clear() { impl_->scene.clear(); }

void Renderer::set_overlay(std::vector<OverlayLine> lines) {
    for (const OverlayLine& line : lines) {
        if (is_finite(line.from) && is_finite(line.to) && line.style.width > 0) continue;
        throw Error("an overlay line needs finite ends and a width above 0");
    }
    impl_->overlay = std::move(lines);
}

void Renderer::render(const Camera& camera) { impl_->render(camera, nullptr); }

void Renderer::render(const Camera& camera, SurfaceSource& source) {
    impl_->render(camera, &source);
}

ColorPicture Renderer::read_color() {
    impl_->last_frame();
    const vulkan::Buffer buffer = impl_->download(impl_->screen.picture().color());
    const auto bytes = buffer.mapped<std::uint8_t>();
    return {impl_->size, {bytes.begin(), bytes.end()}};
}

DepthPicture Renderer::read_depth() {
    const render::View& view = impl_->last_frame();
    const vulkan::Buffer buffer = impl_->download(impl_->screen.surfaces().depth());
    const auto depths = buffer.mapped<float>();
    const auto [width, height] = impl_->screen.surfaces().size();
    DepthPicture picture{{int(width), int(height)}, {depths.begin(), depths.end()}};
    auto value = picture.distances.begin();
    for (std::uint32_t y = 0; y < height; ++y) {
        for (std::uint32_t x = 0; x < width; ++x, ++value) {
            const Vec3 ray = view.ray((2.0 * x + 1) / width - 1, (2.0 * y + 1) / height - 1);
            *value = *value > 0 ? float(std::sqrt(dot(ray, ray)) * view.near_distance / *value)
                                : std::numeric_limits<float>::infinity();
        }
    }
    return picture;
}

RenderStatistics Renderer::statistics() const {
    RenderStatistics statistics = impl_->statistics;
    statistics.detail_bytes = impl_->scene.details().bytes();
    statistics.meshes = impl_->scene.meshes().size();
    for (const auto& [id, mesh] : impl_->scene.meshes()) {
        if (mesh.data) statistics.mesh_bytes += mesh.data->size();
    }
    return statistics;
}

void add_box_lines(std::vector<OverlayLine>& lines, const Box& box, const LineStyle& style) {
    const auto corner = [&](int bits) {
        return Vec3{(bits & 1 ? box.max : box.min).x, (bits & 2 ? box.max : box.min).y,
                    (bits & 4 ? box.max : box.min).z};
    };
    for (int bits = 0; bits < 8; ++bits) {
        for (const int axis : {1, 2, 4}) {
            if ((bits & axis) == 0) lines.push_back({corner(bits), corner(bits | axis), style});
        }
    }
}

void add_circle_lines(std::vector<OverlayLine>& lines, const Vec3& centre, const Vec3& axis,
                      double radius, const LineStyle& style) {
    if (!render::is_direction(axis)) throw Error("a circle's axis must be finite and not zero");
    constexpr int kSegments = 48;
    const auto axes = render::Axes::looking(axis);
    const auto point = [&](int i) {
        const double angle = 2 * std::numbers::pi * i / kSegments;
        return centre + (axes.right * std::cos(angle) + axes.up * std::sin(angle)) * radius;
    };
    for (int i = 0; i < kSegments; ++i) lines.push_back({point(i), point(i + 1), style});
}

}  // namespace karst
