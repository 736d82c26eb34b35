#ifndef SHADELAB_MODELS_OREN_NAYAR
#define SHADELAB_MODELS_OREN_NAYAR
#include "../core/surface.glsl"
// A rough matte surface, such as clay. The qualitative model of Oren and Nayar 1994.
// sigma is the standard deviation of the facets' slopes, in radians; 0 gives Lambert's model.

vec3 diffuseTermOrenNayar(Surface s, vec3 L, float sigma) {
    float NoL = cosine(s.N, L);
    float NoV = cosine(s.N, s.V);
    float A = 1.0 - 0.5 * sigma * sigma / (sigma * sigma + 0.33);
    float B = 0.45 * sigma * sigma / (sigma * sigma + 0.09);
    // The paper's cos(phi) sin(alpha) tan(beta), without its angles.
    float backscatter = max(dot(L, s.V) - NoL * NoV, 0.0) / max(max(NoL, NoV), 1e-4);
    return s.diffuse * (NoL * (A + B * backscatter));
}

vec3 specularTermOrenNayar(Surface s, vec3 L, float sigma) {
    return vec3(0.0);
}
#endif
