#ifndef SHADELAB_MODELS_FAKE
#define SHADELAB_MODELS_FAKE
#include "../core/surface.glsl"
#include "../formula/corrected.glsl"
// Diffuse light and a highlight from one angle, that between N and L.
// Kotsarenko, Andrade and Ramos, equations 1 to 6. The highlight faces the light, not the viewer.

vec3 diffuseTermFake(Surface s, vec3 L, float p0, float k0) {
    return s.diffuse * saturate(1.0 - acos(cosine(s.N, L)) * (2.0 / PI));
}

vec3 specularTermFake(Surface s, vec3 L, float p0, float k0) {
    float alpha = acos(cosine(s.N, s.highlightL));
    return s.specular * (facing(s.N, L) * fakeHighlight(alpha, p0, k0));
}
#endif
