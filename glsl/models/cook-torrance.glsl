#ifndef SHADELAB_MODELS_COOK_TORRANCE
#define SHADELAB_MODELS_COOK_TORRANCE
#include "../core/microfacet.glsl"
#include "../core/surface.glsl"
// Beckmann facets in V-shaped grooves. Cook and Torrance 1981, with the Fresnel term of Schlick 1994.
// The roughness is the facets' RMS slope, and the specular colour their reflectance head on.
// Scaled by pi, as every model here is: a white matte surface that faces a light returns its colour.

vec3 diffuseTermCookTorrance(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTermCookTorrance(Surface s, vec3 L) {
    // The floors keep grazing angles and mirror-smooth surfaces finite.
    float NoL = cosine(s.N, L);
    float NoV = max(cosine(s.N, s.V), 1e-4);
    float NoH = max(cosine(s.N, s.H), 1e-4);
    float VoH = max(cosine(s.V, s.H), 1e-4);
    float DG = D_Beckmann(NoH, max(s.roughness, 0.01)) * G_VCavity(NoH, NoV, NoL, VoH);
    return fresnel(s.specular, VoH) * (DG * (PI / 4.0) / NoV);
}
#endif
