#include "color.glsl"

layout(set = 0, binding = 0) uniform sampler2D u_picture;
layout(location = 0) in vec2 v_uv;
layout(location = 0) out vec4 pixel_color;

void main() {
    pixel_color = textureLod(u_picture, v_uv, 0.0);
#ifdef LINEAR
    pixel_color.rgb = from_srgb(pixel_color.rgb);
#endif
}
