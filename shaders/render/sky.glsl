// The sky, and the air between the camera and the terrain. Directions have unit length.
#include "color.glsl"
#include "frame.glsl"

#if IN_SPACE

vec3 sky_color(vec3 direction, vec3 up) { return vec3(0.0012, 0.0018, 0.004); }

vec3 stars(vec3 direction) {
    vec3 place = direction * 90.0;
    uvec3 cell = uvec3(ivec3(floor(place)));
    uint hash = cell.x * 0x9e3779b1u ^ cell.y * 0x85ebca77u ^ cell.z * 0xc2b2ae3du;
    hash = (hash ^ hash >> 15u) * 0x2c1b3c6du;
    vec4 random = unpackUnorm4x8((hash ^ hash >> 13u) * 0x297a2d39u);
    vec3 offset = fract(place) - 0.25 - 0.5 * random.xyz;
    // No star is narrower than a pixel, or it would twinkle as the camera turns.
    float width = clamp(60.0 * frame.viewport.z, 0.05, 0.12);
    float brightness = 0.008 * pow(random.w, 14.0) / (width * width);
    return mix(vec3(1.0, 0.8, 0.6), vec3(0.6, 0.8, 1.0), random.x) * brightness *
           exp(-dot(offset, offset) / (width * width));
}

// A shell of air that glows where the sun is on it, and most where the ray grazes it.
vec3 through_air(vec3 color, vec3 direction, float range) {
    float radius = frame.planet.w;
    if (radius == 0.0) return color;
    vec3 centre = frame.planet.xyz / radius;
    float along = clamp(dot(centre, direction), 0.0, range / radius);
    vec3 lowest = direction * along - centre;
    vec3 up = normalize(lowest);
    float grazing = 1.0 - abs(dot(up, direction));
    float density = exp(-max(length(lowest) - 1.0, 0.0) / 0.035);
    float path = range > 1e29 ? 1.0 : min(range / radius, 1.0);
    float haze = density * path * (0.03 + 0.75 * grazing * grazing * grazing);
    float day = smoothstep(-0.35, 0.5, dot(up, frame.sun.xyz));
    return mix(color, vec3(0.05, 0.14, 0.36) * frame.sunlight.rgb * day, haze);
}

vec3 backdrop(vec3 direction) {
    float sun = smoothstep(0.99993, 0.99996, dot(direction, frame.sun.xyz));
    vec3 color = sky_color(direction, direction) + stars(direction) + 9.0 * sun * frame.sunlight.rgb;
    return through_air(color, direction, 1e30);
}

#else

// Clear sky, and below the horizon a darker haze.
vec3 sky_color(vec3 direction, vec3 up) {
    float height = dot(direction, up);
    vec3 color = height > 0.0
                     ? mix(frame.zenith.rgb, frame.horizon.rgb, exp(-5.5 * height))
                     : mix(0.07 * frame.horizon.rgb + 0.1 * frame.zenith.rgb, frame.horizon.rgb,
                           1.0 / (1.0 + 30.0 * height * height));
    float aside = 1.0 - dot(direction, frame.sun.xyz);
    return color + frame.sunlight.rgb * (0.06 * exp(-3.5 * aside) * exp(-3.0 * abs(height)) +
                                         0.15 * exp(-70.0 * aside));
}

vec3 through_air(vec3 color, vec3 direction, float range) { return color; }

float cloud_at(vec2 place, float level) {
    return textureLod(u_patterns, vec3(place, kCloudLayer), level).r;
}

vec3 backdrop(vec3 direction) {
    vec3 up = frame.vertical.xyz;
    vec3 color = sky_color(direction, up);
    color += 9.0 * frame.sunlight.rgb * smoothstep(0.99988, 0.99994, dot(direction, frame.sun.xyz));

    // Clouds lie on a shallow dome. They are bright where they thin out towards the sun.
    float height = max(dot(direction, up), 0.0);
    vec3 east = normalize(cross(up, abs(up.z) < 0.9 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0)));
    mat2x3 ground = mat2x3(east, cross(east, up));
    vec2 place = 0.17 * (direction * ground) / (height + 0.13);
    float level = log2(44.0 * frame.viewport.z) - 2.0 * log2(height + 0.13) - 1.0;
    float thickness = cloud_at(place, level);
    float sunward = cloud_at(place + 0.014 * (frame.sun.xyz * ground), level + 1.0);
    thickness += 0.2 * (cloud_at(place * 4.3, level + 2.1) - 0.5);
    float start = mix(0.85, 0.15, frame.zenith.w);
    float cover = smoothstep(start, start + 0.28, thickness) * smoothstep(0.01, 0.16, height) *
                  min(8.0 * frame.zenith.w, 1.0);
    float lit = clamp(0.55 + 3.5 * (thickness - sunward), 0.1, 1.0);
    vec3 cloud = 0.75 * frame.horizon.rgb + 0.25 * lit * frame.sunlight.rgb;
    return mix(color, cloud, 0.92 * cover);
}

#endif

// Haze takes the sky's colour, blue first. At the horizon distance nothing else is left.
vec3 through_fog(vec3 color, vec3 direction, float range, vec3 behind) {
    color = through_air(color, direction, range);
    vec3 clear = exp(-range * frame.fog.x * vec3(0.8, 0.97, 1.25));
    color = mix(sky_color(direction, frame.vertical.xyz), color, clear);
    return mix(color, behind, smoothstep(0.6, 1.0, range * frame.fog.y));
}
