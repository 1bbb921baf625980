// What the formulas of src/shapes/primitives-inl.h share, and what a shape does to the terrain. See
// `Carver`.

vec3 karst_local(vec3 p, vec3 position, mat3 axes) {
    return clamp(p - position, -1e18, 1e18) * axes;
}

// The distance to where two slabs cross, from the distance to each.
float karst_to_corner(vec2 q) {
    return min(max(q.x, q.y), 0.0) + length(max(q, 0.0));
}

// The distance to the triangle (0, 0), (legs.x, 0), (0, legs.y), with or without its side at x = 0.
float karst_to_triangle(vec2 p, vec2 legs, bool has_back) {
    float side = length(legs);
    vec2 normal = side > 0.0 ? legs.yx / side : vec2(1.0, 0.0), from_foot = vec2(p.x - legs.x, p.y);
    float across = dot(from_foot, normal), along = dot(from_foot, vec2(-normal.y, normal.x));
    float deepest = max(max(across, -p.y), max(from_foot.x, p.y - legs.y));
    vec2 beyond = p - clamp(p, vec2(0.0), legs);
    float nearest = min(length(vec2(across, along - clamp(along, 0.0, side))),
                        length(vec2(beyond.x, p.y)));
    if (has_back) {
        deepest = max(deepest, -p.x);
        nearest = min(nearest, length(vec2(p.x, beyond.y)));
    }
    return deepest <= 0.0 ? deepest : nearest;
}

float karst_edit_real(uint at) {
    return uintBitsToFloat(karst_edit_word(at));
}

vec3 karst_edit_vector(uint at) {
    return vec3(karst_edit_real(at), karst_edit_real(at + 1u), karst_edit_real(at + 2u));
}

// A volume is its counts of samples, its origin, its spacing, and then the samples.
float karst_volume(vec3 p, uint volume) {
    vec3 counts = karst_edit_vector(volume);
    float spacing = karst_edit_real(volume + 6u);
    vec3 cells = clamp((p - karst_edit_vector(volume + 3u)) / spacing, -1e18, 1e18);
    vec3 within = clamp(cells, vec3(0.0), counts - 1.0);
    vec3 cell = min(floor(within), counts - 2.0);
    float sum = length(cells - within) * spacing;
    for (int n = 0; n < 8; ++n) {
        uvec3 at = uvec3(cell) + karst_corner(n);
        uint index = (at.y * uint(counts.z) + at.z) * uint(counts.x) + at.x;
        sum += karst_share(n, within - cell) * karst_edit_real(volume + 7u + index);
    }
    return sum;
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

// The coat of a shape's material. A block type that no surface can show leaves none.
uvec2 karst_coat_of(float material) {
    return material <= karst_last_material() ? uvec2(material, 255u) : uvec2(0u);
}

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
    if (has_material && b < a && d <= op.skin) terrain.coat = karst_coat_of(op.material);
    if (before <= 0.0 && terrain.sdf > 0.0) terrain.type = 0u;
    bool encloses = has_material && op.terrain_sign > 0.0 && d <= 0.0;
    if (encloses || before > 0.0 && terrain.sdf <= 0.0) terrain.type = uint(max(op.material, 1.0));
}
