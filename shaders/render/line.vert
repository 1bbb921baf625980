// Widens a line, which lies beyond the near plane, into a strip of two triangles.
#include "frame.glsl"

layout(push_constant) uniform Constants { vec2 u_picture_size; };
layout(location = 0) in vec4 from_and_width;
layout(location = 1) in vec4 to_and_hidden_opacity;
layout(location = 2) in vec4 color;

layout(location = 0) flat out vec4 v_color;
layout(location = 1) flat out vec2 v_half_width_and_hidden_opacity;
layout(location = 2) out vec2 v_across;  // x / y is pixels from the middle, free of perspective.

void main() {
    vec4 from = karst_clip_position(from_and_width.xyz);
    vec4 to = karst_clip_position(to_and_hidden_opacity.xyz);
    vec2 run = (to.xy / to.w - from.xy / from.w) * u_picture_size;
    vec2 along = dot(run, run) > 0.0 ? normalize(run) : vec2(1.0, 0.0);
    float half_width = 0.5 * from_and_width.w;
    float across = (half_width + 0.5) * ((gl_VertexIndex & 1) == 0 ? -1.0 : 1.0);

    gl_Position = gl_VertexIndex < 2 ? from : to;
    gl_Position.xy += vec2(-along.y, along.x) * (2.0 * across * gl_Position.w) / u_picture_size;
    v_color = color;
    v_half_width_and_hidden_opacity = vec2(half_width, to_and_hidden_opacity.w);
    v_across = vec2(across, 1.0) * gl_Position.w;
}
