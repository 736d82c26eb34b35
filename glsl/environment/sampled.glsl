#ifndef SHADELAB_ENVIRONMENT_SAMPLED
#define SHADELAB_ENVIRONMENT_SAMPLED
#include "../core/microfacet.glsl"
#include "atlas.glsl"
// Multiple importance sampling with the balance heuristic (Veach and Guibas 1995). Some directions follow the
// map's light, and are the same for every pixel. The rest follow a GGX lobe. Each counts by one over the summed
// densities of both kinds, so neither a sun nor a mirror makes sparks.

// The first directions of the map's list are well spread, however many are taken.
vec3 mapSample(int i) {
    return unit(readEnvironment(float(i & 63) + 32.5, float(i >> 6) + 32.5));
}

// Half of them follow the light, and half are even.
float mapDensity(vec3 radiance, float meanLuminance) {
    return (1.0 + dot(radiance, vec3(0.2126, 0.7152, 0.0722)) / max(meanLuminance, 1e-20)) * (0.125 / PI);
}

// A normal map may turn the surface away from the viewer.
vec3 aboveSurface(vec3 V, vec3 N) {
    return unit(V + N * max(1e-3 - dot(N, V), 0.0));
}

// V mirrored in visible normal i of `count`, on a Fibonacci lattice. Dupuy and Benyoub 2023.
vec3 lobeSample(vec3 N, vec3 V, float alpha, int i, int count) {
    vec3 stretched = unit(mix(N * dot(N, V), V, alpha));
    float height = 1.0 - (float(i) + 0.5) / float(count) * (1.0 + dot(N, stretched));
    float around = 2.0 * PI * fract(float(i) * 0.618034);
    vec3 T = anyTangent(N);
    vec3 across = (T * cos(around) + cross(N, T) * sin(around)) * sqrt(max(1.0 - height * height, 0.0));
    vec3 normal = stretched + across + N * height;
    vec3 H = unit(mix(N * dot(N, normal), normal, alpha));
    return unit(2.0 * dot(V, H) * H - V);
}

float lobeDensity(vec3 N, vec3 V, vec3 L, float alpha) {
    float NoV = dot(N, V);
    float NoH = dot(N, unit(L + V));
    float masked = NoV + sqrt(mix(NoV * NoV, 1.0, alpha * alpha));
    return step(0.0, NoH) * D_GGX(saturate(NoH), alpha) * 0.5 / masked;
}
#endif
