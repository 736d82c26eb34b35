#ifndef SHADELAB_POWER_COSINE
#define SHADELAB_POWER_COSINE
#include "../core/math.glsl"
#ifndef cosineK
#define cosineK 3
#endif
// A low power k of the cosine of a stretched angle. Romanyuk, Hast and Lyashenko.
// Within 0.290 of exact at n = 64 for k = 1, and 0.068 for k = 3.
float powerCosine(float t, float n) {
    // The paper has no clamp; without it the lobe comes back as rings.
    float angle = min(acos(t) * sqrt(n / float(cosineK)), PI / 2.0);
    float base = max(cos(angle), 0.0);
    float result = base;
    for (int i = 1; i < cosineK; ++i) {
        result = result * base;
    }
    return result;
}
#endif
