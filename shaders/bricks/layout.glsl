// How bricks lie in GPU memory.
//
// pointers   uint, as karst::BrickPointer; by level, then z, y and x, each modulo the grid's size
// distances  a 3D texture with 9^3 texels for each slot: the field divided by the slot's slope, so
//            that a texel never overstates the number of cells to the surface
// materials  a 3D texture with 8^3 texels for each slot
// slopes     a float for each slot: the most that its field changes over one cell. A brick that
//            came out with no surface has one of the two values below, and no texels.

const uint BRICK_UNKNOWN = 0u, BRICK_AIR = 1u, BRICK_SOLID = 2u, BRICK_SURFACE = 3u;
const float BRICK_SLOPE_OF_AIR = 0.0, BRICK_SLOPE_OF_SOLID = -1.0;

// A level has 2^BRICK_GRID_BITS pointers along each side.
int brick_pointer_index(int level, ivec3 brick) {
    ivec3 at = brick & ((1 << BRICK_GRID_BITS) - 1);
    return ((level << BRICK_GRID_BITS | at.z) << BRICK_GRID_BITS | at.y) << BRICK_GRID_BITS | at.x;
}

// The atlas has 2^BRICK_ATLAS_BITS slots along x and y.
ivec3 brick_place(uint slot) {
    uvec2 across = uvec2(slot, slot >> BRICK_ATLAS_BITS) & ((1u << BRICK_ATLAS_BITS) - 1u);
    return ivec3(across, slot >> 2 * BRICK_ATLAS_BITS);
}
