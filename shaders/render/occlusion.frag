// Ambient occlusion from the depth buffer. Its reach is fixed on the screen, so it darkens creases
// nearby and valleys far away. The samples turn within 4x4 pixels, which the shading pass averages.
#include "screen.glsl"

layout(location = 0) in vec2 v_uv;
layout(location = 0) out float openness;

const float kReach = 0.09;  // Of the picture's height.
const float kGoldenAngle = 2.39996323;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float depth = texelFetch(u_depth, pixel, 0).r;
    openness = 1.0;
    if (depth == 0.0) return;
    vec3 position = karst_position_at(gl_FragCoord.xy, depth);
    vec3 normal = karst_unpack_surface(texelFetch(u_surfaces, pixel, 0)).shape;
    float reach = kReach * frame.viewport.y;
    float world_reach = reach * frame.viewport.z * frame.forward.w / depth;

    int slot = (pixel.x & 3) + 4 * (pixel.y & 3);
    float angle = float(slot * 7 & 15) * (6.2831853 / 16.0);
    vec2 direction = vec2(cos(angle), sin(angle));
    mat2 turn = mat2(cos(kGoldenAngle), sin(kGoldenAngle), -sin(kGoldenAngle), cos(kGoldenAngle));
    float hidden = 0.0;
    for (int i = 0; i < SAMPLES; ++i) {
        float part = (float(i) + (float(slot) + 0.5) / 16.0) / float(SAMPLES);
        vec2 at = floor(gl_FragCoord.xy + direction * (1.5 + reach * part * part)) + 0.5;
        at = clamp(at, vec2(0.5), frame.viewport.xy - 0.5);
        direction = turn * direction;
        float other = texelFetch(u_depth, ivec2(at), 0).r;
        vec3 offset = (karst_position_at(at, max(other, 0.01 * depth)) - position) / world_reach;
        float span = length(offset) + 1e-4;
        // What is far in front is another hill, and hides nothing here.
        hidden += max(dot(normal, offset) / span - 0.1, 0.0) * clamp(1.5 - 0.5 * span, 0.0, 1.0);
    }
    openness = clamp(1.0 - 2.2 * hidden / float(SAMPLES), 0.0, 1.0);
}
