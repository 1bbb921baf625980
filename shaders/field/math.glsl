// Helpers of the tape's operations. As on the CPU, arguments and results are finite.
//
// In this folder a paragraph is one definition, and a shader gets only those that it uses.
// `precise` forbids fused and reordered arithmetic where the last bit decides a cell or a branch.

float karst_finite(float x) {
    return clamp(x, -3.4028234e38, 3.4028234e38);
}

// A GPU may be off by 2.5 ulp, which would put floor(15 / 5) on the wrong step.
float karst_divide(float a, float b) {
    if (b == 0.0) return 0.0;
    precise float quotient = karst_finite(a / b);
    float whole = round(quotient);
    return b == floor(b) && abs(a) < 16777216.0 && whole * b == a ? whole : quotient;
}

float karst_hermite(float x) {
    float t = clamp(x, 0.0, 1.0);
    precise float value = t * t * (3.0 - 2.0 * t);
    return min(value, 1.0);
}

float karst_smooth_min(float a, float b, float smoothness) {
    precise float overlap = max(smoothness - abs(a - b), 0.0);
    precise float value = min(a, b) - overlap * (overlap / smoothness) * 0.25;
    return karst_finite(value);
}

// For x within pi / 2 of zero. A GPU's own sine need only be right to 0.0005.
float karst_sine_series(float x) {
    float s = x * x;
    float tail = 1.0 - s / 72.0 * (1.0 - s / 110.0 * (1.0 - s / 156.0));
    return clamp(x - x * s / 6.0 * (1.0 - s / 20.0 * (1.0 - s / 42.0 * tail)), -1.0, 1.0);
}

// |x| / (2 pi) modulo 1, in units of 2^-32: the mantissa times those bits of 1 / (2 pi) that the
// exponent leaves after the point.
uint karst_turns(float x) {
    uint bits = floatBitsToUint(abs(x));
    if (abs(x) < 1.0) return uint(abs(x) * 683565275.6);
    uint skipped = min((bits >> 23) - 118u, 63u);
    uvec3 words = skipped < 32u ? uvec3(0u, 0x28be60dbu, 0x9391054au)
                                : uvec3(0x28be60dbu, 0x9391054au, 0x7f09d5f4u);
    uvec2 window = words.xy << (skipped & 31u) | words.yz >> 1 >> (31u - (skipped & 31u));
    uint mantissa = bits & 0x7fffffu | 0x800000u;
    uint carried, rest;
    umulExtended(mantissa, window.y, carried, rest);
    return mantissa * window.x + carried;
}

float karst_sine_of_turns(uint turns) {
    bool is_falling = turns + 0x40000000u >= 0x80000000u;
    return karst_sine_series(float(int(is_falling ? 0x80000000u - turns : turns)) * 1.46291808e-9);
}

float karst_sin(float x) {
    return abs(x) < 1.0 ? karst_sine_series(x) : sign(x) * karst_sine_of_turns(karst_turns(x));
}

float karst_cos(float x) {
    return karst_sine_of_turns(karst_turns(x) + 0x40000000u);
}

float karst_pow(float x, float p) {
    if (x == 0.0) return p == 0.0 ? 1.0 : 0.0;
    float size = karst_finite(exp2(clamp(p * log2(abs(x)), -150.0, 128.0)));
    if (x > 0.0) return size;
    return p != floor(p) ? 0.0 : fract(p * 0.5) > 0.0 ? -size : size;
}

// A GPU's own may be off by 4,096 ulp.
float karst_atan2(float y, float x) {
    float slope = karst_divide(min(abs(x), abs(y)), max(abs(x), abs(y)));
    bool is_steep = slope > 0.41421356;
    float t = is_steep ? (slope - 1.0) / (slope + 1.0) : slope;
    float series = 0.0;
    for (int n = 17; n > 0; n -= 2) series = 1.0 / float(n) - t * t * series;
    float angle = t * series + (is_steep ? 0.78539816 : 0.0);
    if (abs(y) > abs(x)) angle = 1.57079633 - angle;
    if (x < 0.0) angle = 3.14159265 - angle;
    return y < 0.0 ? -angle : angle;
}

float karst_real(uint at) {
    return uintBitsToFloat(karst_word(at));
}

// Never outside a..b, and exactly a at t = 0.
float karst_blend(float a, float b, float t) {
    return clamp(a + karst_finite(b - a) * t, min(a, b), max(a, b));
}

// `place` runs from 0 to the last entry, which the table repeats.
float karst_curve(uint table, float place) {
    uint at = table + uint(place);
    return karst_blend(karst_real(at), karst_real(at + 1u), fract(place));
}

// A whole number of any size, modulo `size`.
uint karst_wrapped(float whole, uint size) {
    int doublings = max(int(floatBitsToUint(abs(whole)) >> 23) - 157, 0);
    uint rest = uint(uintBitsToFloat(floatBitsToUint(abs(whole)) - uint(doublings << 23))) % size;
    for (; doublings > 0; --doublings) rest = 2u * rest % size;
    return whole < 0.0 && rest != 0u ? size - rest : rest;
}

float karst_image_nearest(uint pixels, uvec2 size, vec2 p) {
    uint row = karst_wrapped(trunc(p.y), size.y);
    return karst_real(pixels + row * size.x + karst_wrapped(trunc(p.x), size.x));
}

float karst_image_bilinear(uint pixels, uvec2 size, vec2 p) {
    vec2 corner = floor(p), t = p - corner;
    uvec2 first = uvec2(karst_wrapped(corner.x, size.x), karst_wrapped(corner.y, size.y));
    uvec2 next = (first + 1u) % size;
    uint top = pixels + first.y * size.x, bottom = pixels + next.y * size.x;
    return karst_blend(karst_blend(karst_real(top + first.x), karst_real(top + next.x), t.x),
                       karst_blend(karst_real(bottom + first.x), karst_real(bottom + next.x), t.x),
                       t.y);
}
