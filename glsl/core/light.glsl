#ifndef SHADELAB_CORE_LIGHT
#define SHADELAB_CORE_LIGHT
#include "math.glsl"
// How a light arrives at a point. OpenGL 1.2, section 2.13.1.
struct Incidence {
    vec3 L;          // toward the light
    float strength;  // attenuation times the spot factor
};

Incidence fromDirection(vec3 travel) {
    return Incidence(-travel, 1.0);
}

// k holds the constant, linear and quadratic attenuation.
Incidence fromPoint(vec3 toLight, vec3 k) {
    // The floors keep a point that touches the light finite.
    float squared = max(dot(toLight, toLight), 1e-36);
    float inverse = inversesqrt(squared);
    float attenuation = 1.0 / max(k.x + k.y * squared * inverse + k.z * squared, 1e-30);
    return Incidence(toLight * inverse, attenuation);
}

// Fades a light to nothing at its range, as glTF recommends. An inverse of 0 is no range.
float rangeFalloff(float squaredDistance, float inverseSquaredRange) {
    float share = squaredDistance * inverseSquaredRange;
    return saturate(1.0 - share * share);
}

// 1 inside a spot's cutoff and 0 outside.
float spotCone(vec3 L, vec3 axis, float cosCutoff) {
    return step(cosCutoff, -dot(L, axis));
}

// Always the exact power. The floor avoids pow(0, 0).
float spotFalloff(vec3 L, vec3 axis, float exponent) {
    return pow(clamp(-dot(L, axis), 1e-20, 1.0), exponent);
}

// The second light origin of Kotsarenko, Andrade and Ramos: midway between the light and the eye.
// A directional light has no origin to average, so it uses H instead.
vec3 movingHighlight(vec3 toLight, vec3 toEye) {
    return unit(toLight + toEye);
}
#endif
