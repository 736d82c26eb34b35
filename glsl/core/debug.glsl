#ifndef SHADELAB_CORE_DEBUG
#define SHADELAB_CORE_DEBUG
#include "math.glsl"
// The colours of the debug views.

vec3 showDirection(vec3 v) {
    return v * 0.5 + vec3(0.5);
}

vec3 showUv(vec2 uv) {
    return vec3(fract(uv.x), fract(uv.y), 0.0);
}

// Black through red and yellow to white as x goes from 0 to 1.
vec3 showHeat(float x) {
    return vec3(saturate(3.0 * x), saturate(3.0 * x - 1.0), saturate(3.0 * x - 2.0));
}

// Logarithmic: black is an error of 1e-5 or less, red 2e-4, yellow 5e-3 and white 0.1 or more.
vec3 showLengthError(vec3 restored) {
    float error = max(abs(length(restored) - 1.0), 1e-5);
    return showHeat(log2(error * 1e5) / log2(1e4));
}

// Grey with dark lines; `pixels` is the distance to the triangle's nearest edge.
vec3 showWireframe(float pixels, float NoV) {
    return vec3(0.45 + 0.45 * NoV) * mix(0.15, 1.0, saturate(pixels));
}

// White where every light is kept.
vec3 showLights(float kept, float total) {
    return showHeat(kept / max(total, 1.0));
}

// Blue where no highlight is computed, through to orange where every light's is.
vec3 showSpecularSkipped(float kept, float total) {
    float share = kept / max(total, 1.0);
    return mix(vec3(0.1, 0.25, 0.6), vec3(1.0, 0.6, 0.1), step(0.5, kept) * (0.4 + 0.6 * share));
}

// How a pixel came by its light. Lighting every pixel counts as regular, and per vertex as interpolated.
const vec3 EDGE_SAMPLE = vec3(1.0, 1.0, 0.0);
const vec3 REGULAR_SAMPLE = vec3(0.0, 0.4, 1.0);
const vec3 ADAPTIVE_SAMPLE = vec3(1.0, 0.0, 1.0);
const vec3 INTERPOLATED = vec3(0.2, 0.2, 0.2);
#endif
