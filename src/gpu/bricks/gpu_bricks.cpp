#include "karst/gpu_bricks.h"

#include "gpu/bricks/scene.h"
#include "gpu/render/frame.h"
#include "karst/error.h"

namespace karst {

class GpuBricks::Impl final : public SurfaceSource {
public:
    Impl(const Gpu& gpu, const Field& field, const BrickOptions& options, bool fills_on_gpu,
         Executor* executor)
        : gpu_(gpu), scene_(gpu.device(), field, options, fills_on_gpu, executor) {}
    ~Impl() override { gpu_.device().wait_idle(); }

    [[nodiscard]] BrickScene& scene() { return scene_; }

    void prepare(const render::RenderFrame& frame) override {
        if (&frame.commands.device() != &gpu_.device())
            throw Error("the bricks and the renderer must be made from the same Gpu");
        if (!marcher_) {
            marcher_ = {gpu_.device(),
                        vulkan::GraphicsSpec{
                            .pass = frame.surface_pass,
                            .vertex = {.path = "render/screen.vert"},
                            .fragment = {.path = "bricks/march.frag", .defines = scene_.defines()},
                            .sets = {frame.layout, scene_.layout()},
                            .depth = vulkan::DepthMode::Write}};
        }
        scene_.update(frame.view.position);
    }

    void draw(const render::RenderFrame& frame) override {
        const bool is_lit = frame.settings.view == RenderView::Shaded ||
                            frame.settings.view == RenderView::LodColors;
        const bool casts_shadows = is_lit && frame.settings.quality.shadow_cascades > 0;
        const bool is_blocky = !scene_.clipmap().field().info().has_sdf;
        const std::array options{casts_shadows ? 1U : 0U, is_blocky ? 1U : 0U};
        marcher_.bind(frame.commands);
        marcher_.bind(frame.commands, 0, frame.set);
        marcher_.bind(frame.commands, 1, scene_.set());
        marcher_.push(frame.commands, vulkan::bytes_of(options));
        frame.commands.api().vkCmdDraw(frame.commands.handle(), 3, 1, 0, 0);
    }

private:
    Gpu gpu_;
    BrickScene scene_;
    vulkan::Pipeline marcher_;
};

GpuBricks::GpuBricks(const Gpu& gpu, const Field& field, const BrickOptions& options,
                     BrickFilling filling, Executor* executor) {
    const bool fills_on_gpu =
        filling == BrickFilling::Auto ? !gpu.info().is_software : filling == BrickFilling::Gpu;
    impl_ = std::make_unique<Impl>(gpu, field, options, fills_on_gpu, executor);
}

GpuBricks::~GpuBricks() = default;
GpuBricks::GpuBricks(GpuBricks&& other) noexcept = default;
GpuBricks& GpuBricks::operator=(GpuBricks&& other) noexcept = default;

void GpuBricks::load(const Vec3& camera) {
    impl_->scene().update(camera);
    while (!is_idle()) impl_->scene().update(camera);
}

void GpuBricks::set_field(const Field& field) { impl_->scene().set_field(field); }
bool GpuBricks::is_idle() const { return impl_->scene().is_idle(); }
SurfaceSource& GpuBricks::source() { return *impl_; }
const BrickClipmap& GpuBricks::clipmap() const { return impl_->scene().clipmap(); }
std::uint64_t GpuBricks::bricks_filled_on_gpu() const { return impl_->scene().filled_by_shader(); }

}  // namespace karst
