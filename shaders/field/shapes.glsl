// Distances to primitives, and what a shape does to the terrain. See `Carver`.

vec3 karst_local(vec3 p, vec3 position, mat3 axes) {
    return clamp(p - position, -1e18, 1e18) * axes;
}

float karst_sphere(vec3 p, vec3 sizes) {
    return length(p) - sizes.x;
}

float karst_box(vec3 p, vec3 sizes) {
    vec3 q = abs(p) - sizes;
    return min(max(q.x, max(q.y, q.z)), 0.0) + length(max(q, 0.0));
}

float karst_cylinder(vec3 p, vec3 sizes) {
    vec2 q = vec2(length(p.xz), abs(p.y)) - sizes.xy;
    return min(max(q.x, q.y), 0.0) + length(max(q, 0.0));
}

float karst_capsule(vec3 p, vec3 sizes) {
    return length(vec3(p.x, max(abs(p.y) - sizes.y, 0.0), p.z)) - sizes.x;
}

float karst_torus(vec3 p, vec3 sizes) {
    return length(vec2(length(p.xz) - sizes.x, p.y)) - sizes.y;
}

float karst_plane(vec3 p, vec3 sizes) {
    return p.y - sizes.x;
}

float karst_edit_real(uint at) {
    return uintBitsToFloat(karst_edit_word(at));
}

vec3 karst_edit_vector(uint at) {
    return vec3(karst_edit_real(at), karst_edit_real(at + 1u), karst_edit_real(at + 2u));
}

// A volume is its counts of samples, its origin, its spacing, and then the samples.
float karst_mesh(vec3 p, vec3 sizes, uint volume) {
    vec3 counts = karst_edit_vector(volume);
    float spacing = karst_edit_real(volume + 6u);
    vec3 cells = clamp((p / sizes.x - karst_edit_vector(volume + 3u)) / spacing, -1e18, 1e18);
    vec3 within = clamp(cells, vec3(0.0), counts - 1.0);
    vec3 cell = min(floor(within), counts - 2.0);
    float sum = length(cells - within) * spacing;
    for (int n = 0; n < 8; ++n) {
        uvec3 at = uvec3(cell) + karst_corner(n);
        uint index = (at.y * uint(counts.z) + at.z) * uint(counts.x) + at.x;
        sum += karst_share(n, within - cell) * karst_edit_real(volume + 7u + index);
    }
    return clamp(sum * sizes.x, -1e30, 1e30);
}

// The terrain at a point. A coat is four materials and their weights, a byte each, through which
// the generator's show as far as the weights fall short of 255.
struct KarstSample {
    float sdf;
    uint type;
    uvec2 coat;
};

struct KarstOperation {
    float terrain_sign, shape_sign, smoothness, exact, reach, steepness, skin, material;
};

// `distance_to` is the distance to the primitive.
void karst_carve(inout KarstSample terrain, float distance_to, KarstOperation op) {
    float d = distance_to * op.shape_sign;
    if (d >= op.reach) return;
    float before = terrain.sdf, a = before * op.terrain_sign;
    precise float beyond = max(d, op.exact) - op.exact;
    precise float b = d + beyond * beyond * op.steepness;
    terrain.sdf = op.terrain_sign *
                  (op.smoothness > 0.0 ? karst_smooth_min(a, b, op.smoothness) : min(a, b));
    bool has_material = op.material >= 0.0;
    if (has_material && b < a && d <= op.skin)
        terrain.coat = op.material <= karst_last_material() ? uvec2(op.material, 255u) : uvec2(0u);
    if (before <= 0.0 && terrain.sdf > 0.0) terrain.type = 0u;
    bool encloses = has_material && op.terrain_sign > 0.0 && d <= 0.0;
    if (encloses || before > 0.0 && terrain.sdf <= 0.0) terrain.type = uint(max(op.material, 1.0));
}
