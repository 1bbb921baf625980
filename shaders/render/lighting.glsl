// Sun, sky and lamp on a GGX surface. Directions have unit length, and point away from it.
#include "../lod_fade.glsl"
#include "screen.glsl"

const float kPi = 3.14159265;

// How much of the sun the finest cascade that holds the position sees.
float sun_visibility(vec3 position, vec3 normal) {
    // Borders between cascades are dithered.
    float limit = 0.99 - 0.05 * karst_dither(gl_FragCoord.xy);
    float grazing = 1.0 - max(dot(normal, frame.sun.xyz), 0.0);
    vec3 lift = normal * (0.6 + 1.2 * grazing) + 0.5 * frame.sun.xyz;
    vec3 place = vec3(0.0);
    int chosen = 0;
    for (; chosen < CASCADES; ++chosen) {
        place = vec4(position + lift * frame.cascades[chosen].texel.x, 1.0) *
                frame.cascades[chosen].rows;
        if (max(abs(place.x), abs(place.y)) < limit) break;
    }
    if (chosen == CASCADES) return 1.0;

    float side = frame.cascades[0].texel.y;
    vec2 texel = clamp((place.xy * 0.5 + 0.5) * side, 1.5, side - 1.5) +
                 side * vec2(chosen & 1, chosen >> 1);
    vec2 to_uv = 1.0 / vec2(textureSize(u_shadows, 0));
    float seen = 0.0;
    for (int tap = 0; tap < 4; ++tap) {
        vec2 offset = 1.2 * vec2(tap & 1, tap >> 1) - 0.6;
        seen += textureLod(u_shadows, vec3((texel + offset) * to_uv, min(place.z, 1.0)), 0.0);
    }
    return 0.25 * seen;
}

// Four bilinear taps cover the 4x4 pixels within which occlusion.frag varies its samples.
float screen_openness() {
    float sum = 0.0;
    for (int tap = 0; tap < 4; ++tap) {
        vec2 at = gl_FragCoord.xy + 2.0 * vec2(tap & 1, tap >> 1) - 1.5;
        sum += textureLod(u_occlusion, at / frame.viewport.xy, 0.0).r;
    }
    return 0.25 * sum;
}

vec3 head_on_reflectance(Look look) { return mix(vec3(0.04), look.albedo, look.metallic); }

// Lambert, with GGX, height-correlated Smith visibility and Schlick's Fresnel term.
vec3 reflected(Look look, vec3 to_eye, vec3 to_light) {
    vec3 halfway = normalize(to_eye + to_light + 1e-6);
    float n_l = max(dot(look.normal, to_light), 0.0);
    float n_v = max(dot(look.normal, to_eye), 0.02);
    float n_h = max(dot(look.normal, halfway), 0.0);
    float alpha = max(look.roughness * look.roughness, 0.01);
    float spread = alpha / (n_h * n_h * (alpha * alpha - 1.0) + 1.0);
    float visibility = 0.5 / mix(2.0 * n_l * n_v, n_l + n_v, alpha);
    float glancing = pow(clamp(1.0 - dot(halfway, to_eye), 0.0, 1.0), 5.0);
    vec3 fresnel = mix(head_on_reflectance(look), vec3(1.0), glancing);
    vec3 diffuse = look.albedo * (1.0 - look.metallic) * (1.0 - fresnel);
    return (diffuse + fresnel * spread * spread * visibility) * (n_l / kPi);
}

// The sky from above, and from below the sunlight that the ground throws back.
vec3 ambient_light(Look look, vec3 to_eye, vec3 up) {
    vec3 above = 0.7 * mix(frame.zenith.rgb, frame.horizon.rgb, 0.45);
    vec3 below = 0.25 * above +
                 vec3(0.06, 0.05, 0.035) * frame.sunlight.rgb * max(dot(up, frame.sun.xyz), 0.0);
    vec3 diffuse = mix(below, above, 0.5 + 0.5 * dot(look.normal, up));
    vec3 mirrored = mix(sky_color(reflect(-to_eye, look.normal), up), diffuse, look.roughness);
    float glancing = pow(clamp(1.0 - dot(look.normal, to_eye), 0.0, 1.0), 5.0);
    vec3 head_on = head_on_reflectance(look) * (1.0 - 0.7 * look.roughness);
    float gloss = 1.0 - look.roughness;
    vec3 fresnel = mix(head_on, max(vec3(gloss * gloss * gloss), head_on), glancing);
    return frame.sunlight.w *
           (look.albedo * (1.0 - look.metallic) * (1.0 - fresnel) * diffuse + fresnel * mirrored);
}

vec3 light_from(Look look, KarstSurface surface, vec3 position) {
    float range = length(position);
    vec3 to_eye = -position / range;
    float openness = look.openness * surface.openness;
#if HAS_OCCLUSION
    openness *= screen_openness();
#endif
    // Bumps cannot catch the sun on a slope that faces away from it.
    float sunlit = surface.sunlit * smoothstep(-0.05, 0.1, dot(surface.shape, frame.sun.xyz));
#if CASCADES > 0
    sunlit *= sun_visibility(position, surface.shape);
#endif
    vec3 direct = reflected(look, to_eye, frame.sun.xyz) * frame.sunlight.rgb * sunlit;
    if (frame.look.y > 0.0) {
        float part = range / frame.look.y;
        direct += reflected(look, to_eye, to_eye) * vec3(6.0, 5.0, 3.8) / (1.0 + 24.0 * part * part);
    }
    // Some occlusion in direct light stands in for shadows too small for the maps.
    return look.emissive + direct * mix(1.0, openness, surface.is_blocky ? 0.9 : 0.45) +
           ambient_light(look, to_eye, up_at(position)) * openness;
}
