// The edited field, read from the words of an `EditBuffer`, whose header gives their layout.

// The word of the shape list for the part of the region that holds p.
uint karst_shape_list(uint region, vec3 p) {
    uint node = karst_edit_word(region + 1u);
    for (uint axis = karst_edit_word(node); axis < 3u; axis = karst_edit_word(node))
        node = karst_edit_word(node + (p[axis] <= karst_edit_real(node + 1u) ? 2u : 3u));
    return node + 1u;
}

// The kinds are those of Carver::Kind.
float karst_shape_distance(uint shape, vec3 position) {
    uint kind = karst_edit_word(shape + 1u);
    mat3 axes = mat3(karst_edit_vector(shape + 6u), karst_edit_vector(shape + 9u),
                     karst_edit_vector(shape + 12u));
    vec3 p = karst_local(position, karst_edit_vector(shape + 3u), axes);
    vec3 sizes = karst_edit_vector(shape + 15u);
    if (kind == 6u) return karst_mesh(p, sizes, karst_edit_word(shape + 2u));
    return kind == 0u   ? karst_sphere(p, sizes)
           : kind == 1u ? karst_box(p, sizes)
           : kind == 2u ? karst_cylinder(p, sizes)
           : kind == 3u ? karst_capsule(p, sizes)
           : kind == 4u ? karst_torus(p, sizes)
                        : karst_plane(p, sizes);
}

// Applies those that come after `order`.
void karst_carve_list(inout KarstSample terrain, uint list, int order, vec3 p) {
    uint count = karst_edit_word(list);
    for (uint n = 1u; n <= count; ++n) {
        uint shape = karst_edit_word(list + n);
        if (int(karst_edit_word(shape)) <= order) continue;
        vec3 a = karst_edit_vector(shape + 18u), b = karst_edit_vector(shape + 21u);
        float skin = karst_edit_real(shape + 24u), material = karst_edit_real(shape + 25u);
        KarstOperation op = KarstOperation(a.x, a.y, a.z, b.x, b.y, b.z, skin, material);
        karst_carve(terrain, karst_shape_distance(shape, p), op);
    }
}

// The word of a stored voxel, or 0.
uint karst_stored_voxel(uint region, vec3 voxel) {
    uint slots = karst_edit_word(region + 2u);
    vec3 whole = floor(voxel * 0.125);
    uvec3 chunk = uvec3(ivec3(whole)), within = uvec3(voxel - 8.0 * whole);
    uint index = (within.y * 8u + within.z) * 8u + within.x;
    uint found = 0u;
    for (uint probe = karst_hash_3d(chunk, 0u) >> 8; slots != 0u; ++probe) {
        uint slot = region + 3u + 5u * (probe & slots - 1u);
        uint count = karst_edit_word(slot + 3u);
        uvec3 held = uvec3(karst_edit_word(slot), karst_edit_word(slot + 1u),
                           karst_edit_word(slot + 2u));
        if (held == chunk && index < count) found = karst_edit_word(slot + 4u) + 5u * index;
        if (held == chunk || count == 0u) break;
    }
    return found != 0u && karst_edit_word(found) != 0u ? found : 0u;
}

// The voxel size comes in two parts, so that the product is rounded about once, as on the CPU.
vec3 karst_voxel_position(vec3 voxel) {
    precise vec3 position = voxel * karst_edit_real(0u) + voxel * karst_edit_real(1u);
    return position;
}

// Gives the cell of p, and how far through it p is.
vec3 karst_voxel_cell(vec3 p, out vec3 t) {
    float size = karst_edit_real(0u) + karst_edit_real(1u);
    vec3 cell = floor(clamp(p / size, -1.7e10, 1.7e10) + 0.5);
    cell -= vec3(greaterThan(karst_voxel_position(cell), p));
    vec3 first = karst_voxel_position(cell), last = karst_voxel_position(cell + 1.0);
    for (int axis = 0; axis < 3; ++axis) {
        bool is_inside = first[axis] < p[axis] && p[axis] < last[axis];
        t[axis] = is_inside ? (p[axis] - first[axis]) / (last[axis] - first[axis]) : 0.0;
    }
    return cell;
}

// Where a corner of its cell is stored, the distance is the trilinear blend of the corners, and the
// rest is that of the nearest. One loop serves both cases, since each call is a copy of the code.
KarstSample karst_field_sample(uint region, vec3 p) {
    uint list = karst_shape_list(region, p);
    vec3 t, cell = karst_voxel_cell(p, t);
    uvec3 between = uvec3(greaterThan(t, vec3(0.0))), upper = uvec3(step(0.5, t));
    int spanned = int(between.x | between.y << 1 | between.z << 2);
    int nearest = int(upper.x | upper.y << 1 | upper.z << 2);
    // `n - 1 & spanned` counts down through the corners that have any weight.
    bool is_blended = false;
    for (int n = spanned; karst_edit_word(region + 2u) != 0u; n = n - 1 & spanned) {
        is_blended = karst_stored_voxel(region, cell + vec3(karst_corner(n))) != 0u;
        if (is_blended || n == 0) break;
    }
    KarstSample result = KarstSample(0.0, 0u, uvec2(0u));
    float sum = 0.0;
    for (int n = is_blended ? spanned : 0;; n = n - 1 & spanned) {
        vec3 voxel = cell + vec3(karst_corner(n));
        vec3 at = is_blended ? karst_voxel_position(voxel) : p;
        uint stored = is_blended ? karst_stored_voxel(region, voxel) : 0u;
        KarstSample terrain;
        int order = int(0x80000000u);
        if (stored != 0u) {
            order = int(karst_edit_word(stored));
            uvec2 coat = uvec2(karst_edit_word(stored + 3u), karst_edit_word(stored + 4u));
            terrain = KarstSample(karst_edit_real(stored + 1u), karst_edit_word(stored + 2u), coat);
        } else {
            terrain = karst_generate(at, karst_edit_real(region));
        }
        karst_carve_list(terrain, list, order, at);
        sum += is_blended ? karst_share(n, t) * terrain.sdf : terrain.sdf;
        if (!is_blended || n == nearest) result = terrain;
        if (n == 0) break;
    }
    result.sdf = karst_finite(sum);
    return result;
}

float karst_field_sdf(uint region, vec3 p) {
    return karst_field_sample(region, p).sdf;
}

uint karst_field_type(uint region, vec3 p) {
    return karst_field_sample(region, p).type;
}

KarstMixture karst_field_mixture(uint region, vec3 p) {
    KarstMixture generated = karst_generator_mixture(p, karst_edit_real(region));
    return karst_coated(generated, karst_field_sample(region, p).coat);
}

uint karst_field_material(uint region, vec3 p) {
    return karst_field_mixture(region, p).indices.x;
}
