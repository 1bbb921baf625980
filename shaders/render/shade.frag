// Turns each pixel's surface into a colour for the display. The renderer defines VIEW,
// PATTERN_SCALES, RULES, CASCADES, MOST_STRETCH, IN_SPACE and the HAS_ switches.
#include "materials.glsl"
#include "sky.glsl"
#include "lighting.glsl"

layout(location = 0) in vec2 v_uv;
layout(location = 0) out vec4 pixel_color;

#define VIEW_LOD_COLORS 1
#define VIEW_NORMALS 2
#define VIEW_ALBEDO 3

// Round the colour wheel in steps that keep neighbouring levels apart.
vec3 lod_color(uint lod) {
    vec3 hue = 0.5 + 0.5 * cos(0.95 * float(lod) - vec3(0.0, 2.094, 4.189));
    return 0.04 + 0.5 * hue * hue;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float depth = texelFetch(u_depth, pixel, 0).r;
    vec3 direction = normalize(karst_pixel_ray(gl_FragCoord.xy));
    vec3 color = vec3(0.0);
#if VIEW < VIEW_NORMALS
    if (depth == 0.0 || frame.fog.y > 0.0) color = backdrop(direction);
#endif
    if (depth > 0.0) {
        KarstSurface surface = karst_unpack_surface(texelFetch(u_surfaces, pixel, 0));
        vec3 position = karst_position_at(gl_FragCoord.xy, depth);
#if VIEW == VIEW_LOD_COLORS
        Look look = Look(lod_color(surface.lod), vec3(0.0), surface.normal, 1.0, 0.0, 1.0);
#else
        Look look = look_of(surface, position);
#endif
        float ink = surface.is_wire ? 0.2 : 1.0;
#if VIEW == VIEW_NORMALS
        color = ink * from_srgb(look.normal * 0.5 + 0.5);
#elif VIEW == VIEW_ALBEDO
        color = ink * look.albedo;
#else
        color = through_fog(ink * light_from(look, surface, position), direction, length(position),
                            color);
#endif
    }
#if VIEW < VIEW_NORMALS
    // Dither hides the bands of the sky's gradient.
    color = to_srgb(tone_map(color * frame.look.x)) + (karst_dither(gl_FragCoord.xy) - 0.5) / 255.0;
#else
    color = to_srgb(color);
#endif
    pixel_color = vec4(color, 1.0);
}
