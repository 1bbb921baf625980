// A low-poly look for meshes with shared vertices. For fragment shaders.
#ifndef KARST_FLAT_SHADING_GLSL
#define KARST_FLAT_SHADING_GLSL

// The triangle's unit normal, from a position relative to the camera, in world or view axes. It is
// turned towards the camera, so it does not matter which way the API's y axis points.
vec3 karst_flat_normal(vec3 from_camera) {
    vec3 normal = cross(normalize(dFdx(from_camera)), normalize(dFdy(from_camera)));
    return normalize(dot(normal, from_camera) > 0.0 ? -normal : normal);
}

#endif
