#ifndef KARST_COLOR_GLSL
#define KARST_COLOR_GLSL

float luminance(vec3 color) { return dot(color, vec3(0.2126, 0.7152, 0.0722)); }

vec3 to_srgb(vec3 linear) {
    return mix(12.92 * linear, 1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055,
               greaterThan(linear, vec3(0.0031308)));
}

vec3 from_srgb(vec3 encoded) {
    return mix(encoded / 12.92, pow((encoded + 0.055) / 1.055, vec3(2.4)),
               greaterThan(encoded, vec3(0.04045)));
}

// From light to 0..1: a toe for contrast, and a long shoulder.
vec3 tone_map(vec3 light) {
    vec3 toed = light * (light + 0.03) / (light + 0.1);
    return 1.0 - exp(-1.45 * toed);
}

#endif
