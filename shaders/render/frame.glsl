// The camera, the light and the settings of a frame. All positions are in world units and axes,
// relative to the camera. Depth is reversed: 1 at the near plane and 0 at infinity.
#ifndef KARST_FRAME_GLSL
#define KARST_FRAME_GLSL

struct KarstCascade {
    mat3x4 rows;  // From a position to -1..1 across the map, and 0..1 along the light.
    vec4 texel;   // A texel's width in world units; the texels along a side.
};

struct KarstRule {
    vec4 ranges;
    vec4 blends_and_material;
};

// Not a uniform block: lavapipe 22 compiles a shader that branches on one again in every frame.
layout(set = 0, binding = 0) readonly buffer KarstFrame {
    vec4 right;     // The camera's axes. w: half the picture's width at a depth of 1.
    vec4 up;        // w: half its height.
    vec4 forward;   // w: the near distance.
    vec4 viewport;  // Width and height in shaded pixels; a pixel's width at a depth of 1.
    vec4 sun;       // The unit direction to it.
    vec4 sunlight;  // w: the ambient strength.
    vec4 zenith;    // The sky's colour there. w: the cloud cover.
    vec4 horizon;
    vec4 vertical;  // Up, at the camera. w: the camera's height.
    vec4 planet;    // Its centre and radius, or zeros.
    vec4 fog;       // The inverses of the fog distance and the horizon distance, or 0.
    vec4 look;      // The exposure; the lamp's reach.
    vec4 pattern;   // The camera, in repeats of the finest pattern. w: repeats in a world unit.
    KarstCascade cascades[4];
    KarstRule rules[8];
} frame;

vec4 karst_clip_position(vec3 position) {
    return vec4(dot(position, frame.right.xyz) / frame.right.w,
                -dot(position, frame.up.xyz) / frame.up.w, frame.forward.w,
                dot(position, frame.forward.xyz));
}

// The ray through gl_FragCoord.xy. It goes 1 along the camera's axis, so it is not of unit length.
vec3 karst_pixel_ray(vec2 frag_coord) {
    vec2 place = 2.0 * frag_coord / frame.viewport.xy - 1.0;
    return frame.forward.xyz + frame.right.xyz * (place.x * frame.right.w) -
           frame.up.xyz * (place.y * frame.up.w);
}

// For gl_FragDepth.
float karst_depth_of(vec3 position) {
    return frame.forward.w / max(dot(position, frame.forward.xyz), frame.forward.w);
}

vec3 karst_position_at(vec2 frag_coord, float depth) {
    return karst_pixel_ray(frag_coord) * (frame.forward.w / depth);
}

#endif
