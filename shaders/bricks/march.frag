// One ray for each pixel, and one from its hit to the sun. The renderer shades the result.

#define BRICK_SET 1
#include "../render/surface_out.glsl"
#include "march.glsl"
#include "surface.glsl"

layout(location = 0) in vec2 v_uv;
layout(push_constant) uniform Options {
    uint casts_shadows;
    uint is_blocky;
};

// In cells. A ray to the sun starts this far off the ground, or it would show each cell's facets.
const float SHADOW_LIFT = 0.75;
// In radians. Each pixel aims at another point of the sun, which softens long shadows.
const float SUN_RADIUS = 0.004;

float sunlit_at(vec3 position, BrickSurface surface, int level) {
    if (dot(surface.normal, frame.sun.xyz) < -0.3) return 0.0;
    vec2 pixel = gl_FragCoord.xy;
    vec3 jitter = fract(pixel.x * vec3(0.8192, 0.6710, 0.5497) + pixel.y * vec3(0.4302, 0.7549, 0.2451));
    vec3 direction = normalize(frame.sun.xyz + SUN_RADIUS * (2.0 * jitter - 1.0));
    vec3 start = position + surface.normal * (SHADOW_LIFT * surface.voxel_size);
    return brick_march(start, direction, level).is_hit ? 0.0 : 1.0;
}

void main() {
    vec3 ray = karst_pixel_ray(gl_FragCoord.xy);
    vec3 start = ray * frame.forward.w, direction = normalize(ray);
    BrickHit hit = brick_march(start, direction, 0);
    if (!hit.is_hit) discard;
    vec3 position = start + direction * hit.travelled;
    BrickSurface found = brick_surface(hit, position, -direction);
    KarstSurface surface = karst_surface(found.normal, found.indices, found.weights,
                                         uint(hit.level) + uint(hit.blend > 0.5));
    surface.is_blocky = is_blocky != 0u;
    if (casts_shadows != 0u) surface.sunlit = sunlit_at(position, found, hit.level);
    karst_write_surface(surface);
    gl_FragDepth = karst_depth_of(position);
}
