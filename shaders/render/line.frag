// Tests depth by hand, since the depth buffer need not have the picture's size.
#include "screen.glsl"

layout(push_constant) uniform Constants { vec2 u_picture_size; };
layout(location = 0) flat in vec4 v_color;
layout(location = 1) flat in vec2 v_half_width_and_hidden_opacity;
layout(location = 2) in vec2 v_across;
layout(location = 0) out vec4 pixel_color;

void main() {
    // The farthest of four depths, and a margin, keep a line that lies on the ground whole.
    vec4 depths = textureGather(u_depth, gl_FragCoord.xy / u_picture_size);
    float terrain = min(min(depths.x, depths.y), min(depths.z, depths.w));
    bool is_hidden = gl_FragCoord.z * 1.01 < terrain;
    float half_width = v_half_width_and_hidden_opacity.x;
    float cover = clamp(half_width + 0.5 - abs(v_across.x / v_across.y), 0.0, 1.0);
    pixel_color = vec4(v_color.rgb,
                       cover * (is_hidden ? v_half_width_and_hidden_opacity.y : v_color.a));
}
