// Contraction makes one fused instruction of this.
float multiply_add(float a, float b, float c) { return a * b + c; }

// Fast maths multiplies by the reciprocal, so that no division is left.
float third(float a) { return a / 3; }
