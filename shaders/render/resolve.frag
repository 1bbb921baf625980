// Scales the shaded pixels to the picture. With SMOOTHS, it blurs along edges of high contrast.
#include "color.glsl"
#include "screen.glsl"

layout(location = 0) in vec2 v_uv;
layout(location = 0) out vec4 pixel_color;

vec3 shaded_at(vec2 offset) {
    return textureLod(u_shaded, v_uv + offset / frame.viewport.xy, 0.0).rgb;
}

void main() {
    vec3 color = shaded_at(vec2(0.0));
#ifdef SMOOTHS
    vec4 corners = vec4(luminance(shaded_at(vec2(-0.5, -0.5))), luminance(shaded_at(vec2(0.5, -0.5))),
                        luminance(shaded_at(vec2(-0.5, 0.5))), luminance(shaded_at(vec2(0.5, 0.5))));
    vec2 rise = vec2(dot(corners, vec4(-1, 1, -1, 1)), dot(corners, vec4(-1, -1, 1, 1)));
    float contrast = length(rise);
    vec2 along = vec2(-rise.y, rise.x) / max(contrast, 1e-4);
    vec3 blurred = (color + shaded_at(1.2 * along) + shaded_at(-1.2 * along)) / 3.0;
    color = mix(color, blurred, smoothstep(0.06, 0.2, contrast));
#endif
    pixel_color = vec4(color, 1.0);
}
