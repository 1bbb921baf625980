// What all noises share: frames, cells, hashes, gradients and the shaping of octaves.

// `kind` is a Frame::Kind: 1 is a skew.
vec2 karst_frame_2d(vec2 position, uint kind, float factor) {
    vec2 p = clamp(position, -1e30, 1e30);
    precise vec2 skewed = p + (p.x + p.y) * factor;
    return kind == 1u ? skewed : p;
}

// Turns z onto the main diagonal.
vec3 karst_improve_planes(vec3 p) {
    precise float up = p.z * 0.577350269189626;
    precise vec3 turned = vec3(p.xy + ((p.x + p.y) * -0.211324865405187 - up),
                               up + (p.x + p.y) * 0.577350269189626);
    return turned;
}

// `kind` is a Frame::Kind: 1 is a skew, 2 a half turn, and 3 and 4 improve the XY and XZ planes.
vec3 karst_frame_3d(vec3 position, uint kind, float factor) {
    vec3 p = clamp(position, -1e30, 1e30);
    precise vec3 skewed = p + (p.x + p.y + p.z) * factor;
    precise vec3 turned = (p.x + p.y + p.z) * 0.666666667 - p;
    if (kind == 3u) return karst_improve_planes(p);
    if (kind == 4u) return karst_improve_planes(p.xzy).xzy;
    return kind == 1u ? skewed : kind == 2u ? turned : p;
}

struct KarstCell2 {
    uvec2 index;
    vec2 fraction;
};

struct KarstCell3 {
    uvec3 index;
    vec3 fraction;
};

KarstCell2 karst_cell_2d(vec2 p, float frequency) {
    precise vec2 held = clamp(p * frequency, -2147483520.0, 2147483520.0);
    precise vec2 fraction = held - floor(held);
    return KarstCell2(uvec2(ivec2(floor(held))), fraction);
}

KarstCell3 karst_cell_3d(vec3 p, float frequency) {
    precise vec3 held = clamp(p * frequency, -2147483520.0, 2147483520.0);
    precise vec3 fraction = held - floor(held);
    return KarstCell3(uvec3(ivec3(floor(held))), fraction);
}

uint karst_hash_2d(uvec2 point, uint seed) {
    uvec2 primed = point * uvec2(501125321u, 1136930381u);
    return (seed ^ primed.x ^ primed.y) * 0x27d4eb2du;
}

uint karst_hash_3d(uvec3 point, uint seed) {
    uvec3 primed = point * uvec3(501125321u, 1136930381u, 1720413743u);
    return (seed ^ primed.x ^ primed.y ^ primed.z) * 0x27d4eb2du;
}

// The gradients are those of FastNoiseLite by Jordan Peck and contributors (MIT licence).
vec2 karst_gradient_2d(uint hash) {
    uint both = karst_word(karst_gradients_2d() + (hash >> 1 & 127u));
    return vec2(int(both), int(both << 16)) / 2147483648.0;
}

// The gradients are those of FastNoiseLite by Jordan Peck and contributors (MIT licence). Bit n of
// a mask tells whether gradient n rises, or falls, along that axis.
vec3 karst_gradient_3d(uint hash) {
    uint slot = hash >> 2 & 63u;
    uint entry = slot < 60u ? slot % 12u : slot - 48u;
    return vec3(ivec3(uvec3(0x1550u, 0x5305u, 0x2033u) >> entry & 1u) -
                ivec3(uvec3(0x4aa0u, 0xac0au, 0x80ccu) >> entry & 1u));
}

float karst_ramp_2d(uint hash, vec2 offset) {
    return dot(karst_gradient_2d(hash ^ hash >> 15), offset);
}

float karst_ramp_3d(uint hash, vec3 offset) {
    return dot(karst_gradient_3d(hash ^ hash >> 15), offset);
}

// The vectors are those of FastNoiseLite by Jordan Peck and contributors (MIT licence).
vec2 karst_vector_2d(uint hash) {
    uint at = karst_vectors_2d() + (hash >> 1 & 255u);
    return vec2(karst_real(at), karst_real(at + 256u));
}

// The vectors are those of FastNoiseLite by Jordan Peck and contributors (MIT licence).
vec3 karst_vector_3d(uint hash) {
    uint at = karst_vectors_3d() + (hash >> 2 & 255u);
    return vec3(karst_real(at), karst_real(at + 256u), karst_real(at + 512u));
}

// `type` is a FractalType: 2 is ridged, and 3 is ping-pong.
float karst_shaped(float noise, uint type, float ping_pong_strength) {
    float phase = (noise + 1.0) * ping_pong_strength;
    float rest = phase - 2.0 * trunc(phase * 0.5);
    if (type == 3u) return 2.0 * min(rest, 2.0 - rest) - 1.0;
    return type == 2u ? 1.0 - 2.0 * abs(noise) : noise;
}

float karst_terrace(float value, float steps_per_unit, float steepness) {
    if (steps_per_unit == 0.0) return value;
    precise float steps = value * steps_per_unit;
    precise float riser = (steps - floor(steps) - 0.5) * steepness + 0.5;
    return (floor(steps) + clamp(riser, 0.0, 1.0)) / steps_per_unit;
}
