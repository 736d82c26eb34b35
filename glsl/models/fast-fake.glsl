#ifndef SHADELAB_MODELS_FAST_FAKE
#define SHADELAB_MODELS_FAST_FAKE
#include "../core/surface.glsl"
#include "../formula/corrected.glsl"
// The fake highlight without its arc cosine. Kotsarenko, Andrade and Ramos, equations 7 to 11.

vec3 diffuseTermFastFake(Surface s, vec3 L, float p0, float k0, float gamma) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTermFastFake(Surface s, vec3 L, float p0, float k0, float gamma) {
    float NoL = cosine(s.N, s.highlightL);
    float adjusted = max(NoL - 0.5, 0.0) * (2.0 * gamma);
    return s.specular * (facing(s.N, L) * fastFakeHighlight(NoL, adjusted, p0, k0));
}
#endif
