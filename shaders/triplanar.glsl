// Textures projected along the three axes, from layers of a texture array. Upward faces can have
// another layer than the sides. Seen from outside no projection is mirrored, and sides are upright.
#ifndef KARST_TRIPLANAR_GLSL
#define KARST_TRIPLANAR_GLSL

struct KarstTriplanar {
    vec3 position;  // In repeats of the texture.
    vec3 dx;        // Its change to the next pixel: dFdx(position), or a ray's differential.
    vec3 dy;
    vec3 normal;    // Unit length.
    vec3 weights;   // Of the projections along x, y and z; they add up to 1.
};

// A higher `sharpness` narrows the blend between projections; 4 to 8 is usual.
KarstTriplanar karst_triplanar(vec3 position, vec3 dx, vec3 dy, vec3 normal, float sharpness) {
    vec3 weights = pow(abs(normal) + 1e-6, vec3(sharpness));
    return KarstTriplanar(position, dx, dy, normal, weights / (weights.x + weights.y + weights.z));
}

KarstTriplanar karst_triplanar_scaled(KarstTriplanar at, float scale, vec3 offset) {
    return KarstTriplanar(at.position * scale + offset, at.dx * scale, at.dy * scale, at.normal,
                          at.weights);
}

// The directions of a picture's right and up, in the projection along an axis.
mat2x3 karst_projection_axes(int axis, vec3 normal) {
    float side = normal[axis] < 0.0 ? -1.0 : 1.0;
    if (axis == 0) return mat2x3(0.0, 0.0, -side, 0.0, 1.0, 0.0);
    if (axis == 1) return mat2x3(1.0, 0.0, 0.0, 0.0, 0.0, -side);
    return mat2x3(side, 0.0, 0.0, 0.0, 1.0, 0.0);
}

vec4 karst_project(sampler2DArray textures, float layer, KarstTriplanar at, int axis) {
    mat2x3 axes = karst_projection_axes(axis, at.normal);
    vec2 uv = (at.position * axes) * vec2(1.0, -1.0);  // A picture's first row is its top.
    return textureGrad(textures, vec3(uv, layer), at.dx * axes, at.dy * axes);
}

// A texel of each projection. `layers` has the layer for the top, then the one for all else.
mat3x4 karst_triplanar_texels(sampler2DArray textures, vec2 layers, KarstTriplanar at) {
    return mat3x4(karst_project(textures, layers.y, at, 0),
                  karst_project(textures, at.normal.y > 0.0 ? layers.x : layers.y, at, 1),
                  karst_project(textures, layers.y, at, 2));
}

// For albedo, ambient occlusion, or anything else that blends as it is.
vec4 karst_triplanar_color(sampler2DArray textures, vec2 layers, KarstTriplanar at) {
    return karst_triplanar_texels(textures, layers, at) * at.weights;
}

// What the texels of a normal map (red right, green up) add to the normal. Bumps can be summed.
vec3 karst_triplanar_bump(mat3x4 texels, KarstTriplanar at) {
    vec3 bump = vec3(0.0);
    for (int axis = 0; axis < 3; ++axis) {
        vec2 tilt = texels[axis].rg * 2.0 - 256.0 / 255.0;
        tilt *= inversesqrt(max(1.0 - dot(tilt, tilt), 0.1));
        bump += karst_projection_axes(axis, at.normal) * tilt * at.weights[axis];
    }
    return bump - at.normal * dot(bump, at.normal);
}

vec3 karst_triplanar_normal(sampler2DArray normals, vec2 layers, KarstTriplanar at) {
    mat3x4 texels = karst_triplanar_texels(normals, layers, at);
    return normalize(at.normal + karst_triplanar_bump(texels, at));
}

#endif
