// What the passes after the surface pass read.
#ifndef KARST_SCREEN_GLSL
#define KARST_SCREEN_GLSL

#include "frame.glsl"
#include "surface.glsl"

layout(set = 1, binding = 0) uniform usampler2D u_surfaces;
layout(set = 1, binding = 1) uniform sampler2D u_depth;
layout(set = 1, binding = 2) uniform sampler2D u_occlusion;
layout(set = 1, binding = 3) uniform sampler2DShadow u_shadows;
layout(set = 1, binding = 4) uniform sampler2D u_shaded;

#endif
