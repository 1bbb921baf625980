// Mixtures of materials, and the coats that edits lay over them.

// Up to four materials, the heaviest first; the lower index wins a tie. Spare weights are 0.
struct KarstMixture {
    uvec4 indices;
    vec4 weights;
};

void karst_offer(inout KarstMixture mixture, uint index, float weight) {
    for (int slot = 0; slot < 4; ++slot) {
        uint held_index = mixture.indices[slot];
        float held = mixture.weights[slot];
        if (weight > held || weight == held && index < held_index) {
            mixture.indices[slot] = index;
            mixture.weights[slot] = weight;
            index = held_index;
            weight = held;
        }
    }
}

KarstMixture karst_single_material(uint index) {
    return KarstMixture(uvec4(index, 0u, 0u, 0u), vec4(1.0, 0.0, 0.0, 0.0));
}

// Makes the weights add up to 1. With no weight at all, it is material 0.
KarstMixture karst_normalised(KarstMixture mixture) {
    float total = dot(mixture.weights, vec4(1.0));
    if (total <= 0.0) return karst_single_material(0u);
    return KarstMixture(mixture.indices, mixture.weights / total);
}

// As `laid_over`: one coat over another.
uvec2 karst_laid_over(uvec2 top, uvec2 under) {
    const uvec4 shifts = uvec4(0u, 8u, 16u, 24u);
    uvec4 indices = uvec4(top.x) >> shifts & 255u, weights = uvec4(top.y) >> shifts & 255u;
    uvec4 lower = uvec4(under.x) >> shifts & 255u, shares = uvec4(under.y) >> shifts & 255u;
    uint showing = 255u - (weights.x + weights.y + weights.z + weights.w);
    uint cover = 255u - showing + (shares.x + shares.y + shares.z + shares.w) * showing / 255u;
    for (int from = 0; from < 4; ++from) {
        uint weight = shares[from] * showing / 255u;
        for (int slot = 0; slot < 4; ++slot) {
            if (weight == 0u || weights[slot] != 0u && indices[slot] != lower[from]) continue;
            indices[slot] = lower[from];
            weights[slot] += weight;
            weight = 0u;
        }
    }
    weights.x = cover - (weights.y + weights.z + weights.w);
    indices <<= shifts;
    weights <<= shifts;
    return uvec2(indices.x | indices.y | indices.z | indices.w,
                 weights.x | weights.y | weights.z | weights.w);
}

KarstMixture karst_coated(KarstMixture under, uvec2 coat) {
    if (coat.y == 0u) return under;
    uvec4 indices = uvec4(coat.x) >> uvec4(0u, 8u, 16u, 24u) & 255u;
    vec4 weights = vec4(uvec4(coat.y) >> uvec4(0u, 8u, 16u, 24u) & 255u);
    vec4 showing = under.weights * (255.0 - dot(weights, vec4(1.0)));
    KarstMixture mixture = KarstMixture(uvec4(0u), vec4(0.0));
    for (int slot = 0; slot < 4; ++slot) {
        if (weights[slot] == 0.0) continue;
        vec4 same = vec4(equal(under.indices, uvec4(indices[slot])));
        karst_offer(mixture, indices[slot], weights[slot] + dot(same, showing));
        showing *= 1.0 - same;
    }
    for (int slot = 0; slot < 4; ++slot) karst_offer(mixture, under.indices[slot], showing[slot]);
    if (karst_last_material() > 15.0) return karst_single_material(mixture.indices.x);
    return karst_normalised(mixture);
}
