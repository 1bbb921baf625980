// Noises that interpolate on a square lattice, cellular noise and spots.

vec3 karst_cubic_fade(vec3 t) {
    return t * t * (3.0 - 2.0 * t);
}

vec3 karst_quintic_fade(vec3 t) {
    return t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
}

// Bits 0, 1 and 2 of a corner's number are its x, y and z.
uvec3 karst_corner(int corner) {
    return uvec3(corner) >> uvec3(0u, 1u, 2u) & 1u;
}

// A corner's weight in a multilinear blend.
float karst_share(int corner, vec3 t) {
    vec3 shares = mix(1.0 - t, t, bvec3(karst_corner(corner)));
    return shares.x * shares.y * shares.z;
}

float karst_lattice_value(uint hash) {
    uint squared = hash * hash;
    return float(int(squared ^ squared << 19)) / 2147483648.0;
}

float karst_perlin_2d(KarstCell2 cell, uint seed) {
    vec3 t = karst_quintic_fade(vec3(cell.fraction, 0.0));
    float sum = 0.0;
    for (int n = 0; n < 4; ++n) {
        uvec2 steps = karst_corner(n).xy;
        uint hash = karst_hash_2d(cell.index + steps, seed);
        sum += karst_share(n, t) * karst_ramp_2d(hash, cell.fraction - vec2(steps));
    }
    return sum * 1.4247691104677813;
}

float karst_perlin_3d(KarstCell3 cell, uint seed) {
    vec3 t = karst_quintic_fade(cell.fraction);
    float sum = 0.0;
    for (int n = 0; n < 8; ++n) {
        uint hash = karst_hash_3d(cell.index + karst_corner(n), seed);
        sum += karst_share(n, t) * karst_ramp_3d(hash, cell.fraction - vec3(karst_corner(n)));
    }
    return sum * 0.964921414852142;
}

// At the corners of the cell.
vec4 karst_lattice_values(uvec2 index, uint seed) {
    vec4 values;
    for (int n = 0; n < 4; ++n)
        values[n] = karst_lattice_value(karst_hash_2d(index + karst_corner(n).xy, seed));
    return values;
}

float karst_value_2d(KarstCell2 cell, uint seed) {
    vec2 t = karst_cubic_fade(vec3(cell.fraction, 0.0)).xy;
    vec4 values = karst_lattice_values(cell.index, seed);
    vec2 rows = mix(values.xz, values.yw, t.x);
    return mix(rows.x, rows.y, t.y);
}

float karst_value_3d(KarstCell3 cell, uint seed) {
    vec3 t = karst_cubic_fade(cell.fraction);
    float sum = 0.0;
    for (int n = 0; n < 8; ++n) {
        uint hash = karst_hash_3d(cell.index + karst_corner(n), seed);
        sum += karst_share(n, t) * karst_lattice_value(hash);
    }
    return sum;
}

// The value, then its gradient.
vec3 karst_quintic_value_2d(KarstCell2 cell, uint seed) {
    vec2 t = karst_quintic_fade(vec3(cell.fraction, 0.0)).xy;
    vec2 arch = cell.fraction * (1.0 - cell.fraction);
    vec4 values = karst_lattice_values(cell.index, seed);
    vec2 rises = values.yw - values.xz, rows = values.xz + t.x * rises;
    vec2 slope = vec2(mix(rises.x, rises.y, t.y), rows.y - rows.x) * 30.0 * arch * arch;
    return vec3(mix(rows.x, rows.y, t.y), slope);
}

vec4 karst_cubic_weights(float t) {
    float rest = 1.0 - t, arch = t * rest;
    return vec4(-arch * rest, rest + arch * rest, t + arch * t, -arch * t);
}

float karst_value_cubic_2d(KarstCell2 cell, uint seed) {
    vec4 across = karst_cubic_weights(cell.fraction.x), down = karst_cubic_weights(cell.fraction.y);
    float sum = 0.0;
    for (int n = 0; n < 16; ++n) {
        uint hash = karst_hash_2d(cell.index + uvec2(n & 3, n >> 2) - 1u, seed);
        sum += across[n & 3] * down[n >> 2] * karst_lattice_value(hash);
    }
    return sum / 2.25;
}

// A layer's primed index can be folded into the seed of the 2D noise.
float karst_value_cubic_3d(KarstCell3 cell, uint seed) {
    KarstCell2 layer = KarstCell2(cell.index.xy, cell.fraction.xy);
    vec4 weights = karst_cubic_weights(cell.fraction.z);
    float sum = 0.0;
    for (uint n = 0u; n < 4u; ++n) {
        uint primed = (cell.index.z + n - 1u) * 1720413743u;
        sum += weights[n] * karst_value_cubic_2d(layer, seed ^ primed);
    }
    return sum / 1.5;
}

vec2 karst_grid_warp_2d(KarstCell2 cell, uint seed) {
    vec3 t = karst_cubic_fade(vec3(cell.fraction, 0.0));
    vec2 sum = vec2(0.0);
    for (int n = 0; n < 4; ++n) {
        uint hash = karst_hash_2d(cell.index + karst_corner(n).xy, seed);
        sum += karst_share(n, t) * karst_vector_2d(hash);
    }
    return sum;
}

vec3 karst_grid_warp_3d(KarstCell3 cell, uint seed) {
    vec3 t = karst_cubic_fade(cell.fraction);
    vec3 sum = vec3(0.0);
    for (int n = 0; n < 8; ++n) {
        uint hash = karst_hash_3d(cell.index + karst_corner(n), seed);
        sum += karst_share(n, t) * karst_vector_3d(hash);
    }
    return sum;
}

// As in CellularPlan, whose enumerations give `metric` and `combine` their numbers.
struct KarstCellular {
    uint metric, combine, first, second;
    float scale, bias, jitter;
};

// The four nearest feature points so far.
struct KarstRanking {
    vec4 distances;
    uvec4 hashes;
};

// Euclidean distances are ranked by their squares.
void karst_rank(inout KarstRanking ranking, uint metric, vec3 delta, uint hash) {
    vec3 size = abs(delta);
    precise float squared = size.x * size.x + size.y * size.y + size.z * size.z;
    precise float manhattan = size.x + size.y + size.z;
    float measured = metric < 2u    ? squared
                     : metric == 2u ? manhattan
                     : metric == 3u ? manhattan + squared
                                    : max(size.x, max(size.y, size.z));
    for (int rank = 0; rank < 4; ++rank) {
        float held = ranking.distances[rank];
        uint held_hash = ranking.hashes[rank];
        ranking.hashes[rank] = measured < held ? hash : held_hash;
        hash = measured < held ? held_hash : hash;
        ranking.distances[rank] = min(measured, held);
        measured = max(measured, held);
    }
}

float karst_cellular_value(KarstRanking ranking, KarstCellular plan) {
    if (plan.combine == 0u) return float(int(ranking.hashes[plan.first])) / 2147483648.0;
    vec2 d = vec2(ranking.distances[plan.first], ranking.distances[plan.second]);
    if (plan.metric == 0u) d = sqrt(d);
    float value = plan.combine == 1u   ? d.x
                  : plan.combine == 2u ? d.x + d.y
                  : plan.combine == 3u ? d.x - d.y
                  : plan.combine == 4u ? d.x * d.y
                                       : d.x / max(d.y, 0.001);
    return value * plan.scale + plan.bias;
}

float karst_cellular_2d(KarstCell2 cell, uint seed, KarstCellular plan) {
    vec2 upper = step(0.5, cell.fraction);
    KarstRanking ranking = KarstRanking(vec4(1e30), uvec4(0u));
    for (int n = 0; n < 9; ++n) {
        ivec2 steps = ivec2(n / 3, n % 3) - 1;
        uint hash = karst_hash_2d(cell.index + uvec2(ivec2(upper) + steps), seed);
        precise vec2 delta =
            karst_vector_2d(hash) * plan.jitter + vec2(steps) - (cell.fraction - upper);
        karst_rank(ranking, plan.metric, vec3(delta, 0.0), hash);
    }
    return karst_cellular_value(ranking, plan);
}

float karst_cellular_3d(KarstCell3 cell, uint seed, KarstCellular plan) {
    vec3 upper = step(0.5, cell.fraction);
    KarstRanking ranking = KarstRanking(vec4(1e30), uvec4(0u));
    for (int n = 0; n < 27; ++n) {
        ivec3 steps = ivec3(n / 9, n / 3 % 3, n % 3) - 1;
        uint hash = karst_hash_3d(cell.index + uvec3(ivec3(upper) + steps), seed);
        precise vec3 delta =
            karst_vector_3d(hash) * plan.jitter + vec3(steps) - (cell.fraction - upper);
        karst_rank(ranking, plan.metric, delta, hash);
    }
    return karst_cellular_value(ranking, plan);
}

// `random` places the spot within its cell.
float karst_spot(vec3 fraction, vec3 random, float jitter, float cell_size, float radius) {
    precise vec3 offset = (fraction - (0.5 + (random - 0.5) * jitter)) * cell_size;
    precise float squared = offset.x * offset.x + offset.y * offset.y + offset.z * offset.z;
    return squared < radius * radius ? 1.0 : 0.0;
}

// The last argument is the radius.
float karst_spots_2d(vec3 p, uint seed, float cell_size, float jitter) {
    KarstCell2 cell =
        karst_cell_2d(vec2(karst_divide(p.x, cell_size), karst_divide(p.y, cell_size)), 1.0);
    uint hash = karst_hash_2d(cell.index, seed);
    vec2 random = vec2(hash & 0xffffu, hash >> 16) * (1.0 / 65535.0);
    return karst_spot(vec3(cell.fraction, 0.5), vec3(random, 0.5), jitter, cell_size, p.z);
}

// The last argument is the radius.
float karst_spots_3d(vec4 p, uint seed, float cell_size, float jitter) {
    vec3 cells;
    for (int axis = 0; axis < 3; ++axis) cells[axis] = karst_divide(p[axis], cell_size);
    KarstCell3 cell = karst_cell_3d(cells, 1.0);
    uvec3 random = uvec3(karst_hash_3d(cell.index, seed)) >> uvec3(0u, 10u, 20u) & 1023u;
    return karst_spot(cell.fraction, vec3(random) / 1024.0, jitter, cell_size, p.w);
}
