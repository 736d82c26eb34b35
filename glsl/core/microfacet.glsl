#ifndef SHADELAB_CORE_MICROFACET
#define SHADELAB_CORE_MICROFACET
#include "math.glsl"
// The terms of a microfacet BRDF, f = D * V * F, where V = G / (4 NoL NoV). core/surface.glsl has F.

// The GGX distribution of normals, for alpha above 0. Walter et al. 2007.
float D_GGX(float NoH, float alpha) {
    float a2 = alpha * alpha;
    float denominator = (1.0 - NoH * NoH) + NoH * NoH * a2;
    return (a2 * (1.0 / PI)) / (denominator * denominator);
}

// Height-correlated Smith visibility for GGX, for NoV above 0. Heitz 2014.
float V_SmithGGXCorrelated(float NoV, float NoL, float alpha) {
    float a2 = alpha * alpha;
    return 0.5 / (NoL * sqrt(a2 + (1.0 - a2) * NoV * NoV) + NoV * sqrt(a2 + (1.0 - a2) * NoL * NoL));
}

// The Beckmann distribution for an RMS slope m, for NoH and m above 0.
float D_Beckmann(float NoH, float m) {
    float NoH2 = NoH * NoH;
    return exp((NoH2 - 1.0) / (NoH2 * (m * m))) / (PI * m * m * NoH2 * NoH2);
}

// Masking and shadowing by V-shaped grooves, for VoH above 0. Cook and Torrance 1981.
float G_VCavity(float NoH, float NoV, float NoL, float VoH) {
    return min(1.0, 2.0 * NoH * min(NoV, NoL) / VoH);
}
#endif
