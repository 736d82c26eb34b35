uint packUnorm2x16(vec2 v) {
    uvec2 bits = uvec2(round(clamp(v, 0.0, 1.0) * 65535.0));
    return bits.x | (bits.y << 16);
}

vec2 unpackUnorm2x16(uint bits) {
    return vec2(bits & 0xffffu, bits >> 16) / 65535.0;
}

uint packSnorm2x16(vec2 v) {
    uvec2 bits = uvec2(ivec2(round(clamp(v, -1.0, 1.0) * 32767.0))) & 0xffffu;
    return bits.x | (bits.y << 16);
}

vec2 unpackSnorm2x16(uint bits) {
    return max(vec2(ivec2(bits << 16, bits) >> 16) / 32767.0, -1.0);
}

// A half's exponent has a bias of 15 and a float's 127. Below 2^-14 a half counts steps of 2^-24.
uint shadelab_halfBits(float x) {
    uint bits = floatBitsToUint(abs(x));
    uint normal = (bits - (112u << 23) + 0xfffu + ((bits >> 13) & 1u)) >> 13;
    uint size = abs(x) < 6.103515625e-5 ? uint(roundEven(abs(x) * 16777216.0)) : min(normal, 0x7c00u);
    return ((floatBitsToUint(x) >> 16) & 0x8000u) | (bits > 0x7f800000u ? 0x7e00u : size);
}

float shadelab_halfValue(uint bits) {
    uint size = bits & 0x7fffu;
    float normal = uintBitsToFloat((size << 13) + ((size >= 0x7c00u ? 224u : 112u) << 23));
    float value = size < 0x400u ? float(size) / 16777216.0 : normal;
    return (bits & 0x8000u) == 0u ? value : -value;
}

uint packHalf2x16(vec2 v) {
    return shadelab_halfBits(v.x) | (shadelab_halfBits(v.y) << 16);
}

vec2 unpackHalf2x16(uint bits) {
    return vec2(shadelab_halfValue(bits & 0xffffu), shadelab_halfValue(bits >> 16));
}
