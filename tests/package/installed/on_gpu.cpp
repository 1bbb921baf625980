// Links all that karst::gpu needs, and has it compile a shader.

#include <karst/expr.h>
#include <karst/gpu_field.h>

#include <array>

int main() {
    using namespace karst::expr;
    karst::GpuField field(karst::Gpu(), karst::Field({.generator = make_graph({.sdf = y - 3})}));
    const std::array<karst::Vec3, 1> position{{{0, 5, 0}}};
    std::array<double, 1> value{};
    field.sample(position, value);
    return value[0] == 2 && field.statistics().gpu_samples == 1 ? 0 : 1;
}
