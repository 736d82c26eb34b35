#ifndef SHADELAB_ENVIRONMENT_SPLIT_SUM
#define SHADELAB_ENVIRONMENT_SPLIT_SUM
#include "../core/surface.glsl"
#include "atlas.glsl"
// The split sum of Karis 2013: a lobe's mean radiance, times the share of even light that the lobe reflects.

// For GGX, F0 * x + y is that share, and z is what Fresnel leaves to the diffuse term.
vec3 ggxTermsTable(float NoV, float roughness) {
    return readEnvironment(0.5 + 31.0 * sqrt(NoV), 32.5 + 31.0 * saturate(roughness));
}

// A least-squares fit to that table, within 0.08 of it up to 87 degrees from the normal.
vec3 ggxTermsFit(float NoV, float roughness) {
    float x = 1.0 - NoV;
    float x2 = x * x;
    float alpha = roughness * roughness;
    float lost = alpha * (0.334 + 1.063 * x - 1.608 * x2 + alpha * (0.404 - 1.103 * x + 0.752 * x2));
    float grazing = x2 * x2 * x / (1.0 + 9.0 * alpha);
    return vec3(1.0 - lost - 0.275 * roughness * x2 - grazing, grazing, 0.96 - 0.027 * x2 * x);
}

// The alpha of a GGX lobe about as wide as each model's highlight.
float alphaOfGgx(Surface s) {
    return max(s.roughness * s.roughness, 2e-3);
}

float alphaOfBeckmann(Surface s) {
    return max(0.8 * s.roughness, 8e-3);
}

float alphaOfPhong(Surface s) {
    return 0.8 * inversesqrt(max(s.shininess, 0.64));
}

float alphaOfBlinn(Surface s) {
    return 1.6 * inversesqrt(max(s.shininess, 2.56));
}

// The share of even light that each model's highlight reflects. Phong's and Blinn's are exact head on, and
// lose what a grazing view puts below the horizon.
vec3 albedoOfGgx(Surface s, vec3 terms) {
    return mix(vec3(0.04), s.diffuse, s.metallic) * terms.x + vec3(terms.y);
}

vec3 albedoOfBeckmann(Surface s, vec3 terms) {
    // V-shaped grooves lose less than GGX does.
    return (s.specular * terms.x + vec3(terms.y)) * inversesqrt(terms.x + terms.y);
}

vec3 albedoOfPhong(Surface s, float NoV) {
    float tilt = NoV * inversesqrt(NoV * NoV + (1.0 - NoV * NoV) * 1.5 / (s.shininess + 0.5));
    return s.specular * ((1.0 + tilt) / (s.shininess + 1.0));
}

vec3 albedoOfBlinn(Surface s, float NoV) {
    float headOn = 8.0 / (s.shininess + 2.0) * (1.0 - exp2(-0.5 * s.shininess - 1.0));
    return s.specular * (headOn * sqrt(NoV * NoV + (1.0 - NoV * NoV) * 0.2 / (s.shininess + 0.2)));
}

vec3 diffuseAlbedoOfGgx(Surface s, vec3 terms) {
    return s.diffuse * ((1.0 - s.metallic) * terms.z);
}

// A rough lobe leans from the mirror direction toward the normal.
vec3 lobeDirection(Surface s, float alpha) {
    return mix(2.0 * dot(s.N, s.V) * s.N - s.V, s.N, alpha);
}

// Eight directions, i from 0 to 7, that measure the albedo of a model with no narrow lobe. Each one's
// reflectance counts by matteWeight, and the sum is exact for Lambert's model.
vec3 matteDirection(vec3 N, int i) {
    float fromNormal = (float(i) + 0.5) * (PI / 16.0);
    float around = float(i) * 2.39996;
    vec3 T = anyTangent(N);
    return N * cos(fromNormal) + (T * cos(around) + cross(N, T) * sin(around)) * sin(fromNormal);
}

float matteWeight(int i) {
    return 0.390181 * sin((float(i) + 0.5) * (PI / 16.0));
}
#endif
