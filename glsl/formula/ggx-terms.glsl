#ifndef SHADELAB_FORMULA_GGX_TERMS
#define SHADELAB_FORMULA_GGX_TERMS
#include "../core/microfacet.glsl"
#include "../core/surface.glsl"
#include "../power/poly8.glsl"
#ifndef ggxDistribution
#define ggxDistribution ggxDistributionExact
#endif
#ifndef ggxVisibility
#define ggxVisibility ggxVisibilityCorrelated
#endif
#ifndef ggxFresnel
#define ggxFresnel ggxFresnelSchlick
#endif
// The three factors of the ggx model, and cheaper forms of each.

float ggxDistributionExact(float NoH, float alpha) {
    return D_GGX(NoH, alpha);
}

// Blinn's lobe with the same peak and the same energy. It is wider in its core, and has no long tail.
float ggxDistributionBlinn(float NoH, float alpha) {
    float inverse = 1.0 / (alpha * alpha);
    return (inverse * (1.0 / PI)) * pow(max(NoH, 1e-20), 2.0 * inverse - 2.0);
}

float ggxDistributionPoly8(float NoH, float alpha) {
    float inverse = 1.0 / (alpha * alpha);
    return (inverse * (1.0 / PI)) * powerPoly8(NoH, 2.0 * inverse - 2.0);
}

float ggxVisibilityCorrelated(float NoV, float NoL, float VoH, float alpha) {
    return V_SmithGGXCorrelated(NoV, NoL, alpha);
}

// Each square root becomes a straight line. Hammon 2017. At most 30% too small, and never too large.
float ggxVisibilityApproximate(float NoV, float NoL, float VoH, float alpha) {
    return 0.5 / mix(2.0 * NoL * NoV, NoL + NoV, alpha);
}

// Kelemen and Szirmay-Kalos 2001. Exact at the peak of a mirror's highlight, and blind to roughness.
float ggxVisibilityKelemen(float NoV, float NoL, float VoH, float alpha) {
    return 0.25 / max(VoH * VoH, 1e-4);
}

vec3 ggxFresnelSchlick(vec3 F0, float VoH) {
    return fresnel(F0, VoH);
}

// A spherical Gaussian in place of the fifth power, within 0.004 of it. Lagarde 2012.
vec3 ggxFresnelGaussian(vec3 F0, float VoH) {
    return mix(F0, vec3(1.0), exp((-3.85025 * VoH - 4.84036) * VoH));
}

// Within 0.032 of Schlick's up to 60 degrees from the half vector.
vec3 ggxFresnelNone(vec3 F0, float VoH) {
    return F0;
}
#endif
