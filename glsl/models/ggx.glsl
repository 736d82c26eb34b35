#ifndef SHADELAB_MODELS_GGX
#define SHADELAB_MODELS_GGX
#include "../formula/ggx-terms.glsl"
// The metallic-roughness material of glTF 2.0, appendix B: GGX facets (Walter et al. 2007) with
// height-correlated Smith masking (Heitz 2014). The diffuse colour is the base colour.
// Scaled by pi, as every model here is: a white matte surface that faces a light returns its colour.

vec3 diffuseTermGgx(Surface s, vec3 L) {
    vec3 transmitted = vec3(1.0) - ggxFresnel(vec3(0.04), cosine(s.V, s.H));
    return s.diffuse * transmitted * ((1.0 - s.metallic) * cosine(s.N, L));
}

vec3 specularTermGgx(Surface s, vec3 L) {
    // The floors keep grazing angles and mirror-smooth surfaces finite.
    float NoL = cosine(s.N, L);
    float NoV = max(cosine(s.N, s.V), 1e-4);
    float alpha = max(s.roughness * s.roughness, 2e-3);
    float VoH = cosine(s.V, s.H);
    float lobe = ggxDistribution(cosine(s.N, s.H), alpha) * ggxVisibility(NoV, NoL, VoH, alpha);
    vec3 F0 = mix(vec3(0.04), s.diffuse, s.metallic);
    return ggxFresnel(F0, VoH) * (PI * lobe * NoL);
}
#endif
