#ifndef SHADELAB_PRECISION_FIXED
#define SHADELAB_PRECISION_FIXED
#include "../core/math.glsl"
// A register combiner's number: eight bits and a sign, in [-1, 1]. Schroecker, section 5.2.
// Within 1/510 of a value in that range.
float quantizeFixed9(float x) {
    return floor(clamp(x, -1.0, 1.0) * 255.0 + 0.5) * (1.0 / 255.0);
}

vec3 quantizeFixed9(vec3 v) {
    return vec3(quantizeFixed9(v.x), quantizeFixed9(v.y), quantizeFixed9(v.z));
}

// A colour in the lighting unit of Bonello et al., section 3.3: twelve bits in [0, 1].
// Within 1/8190 of a value in that range.
float quantizeFixed12(float x) {
    return floor(saturate(x) * 4095.0 + 0.5) * (1.0 / 4095.0);
}

vec3 quantizeFixed12(vec3 v) {
    return vec3(quantizeFixed12(v.x), quantizeFixed12(v.y), quantizeFixed12(v.z));
}
#endif
