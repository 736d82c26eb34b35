#ifndef SHADELAB_NORMALIZE_SPHERICAL
#define SHADELAB_NORMALIZE_SPHERICAL
#include "../core/math.glsl"
// sin(x) / x for x in [0, pi], within 1e-5. A GPU's sin() may be off by 5e-4 however small x is.
float sinc(float x) {
    float y = x * x;
    return 1.0 + y * (-1.0 / 6.0 + y * (1.0 / 120.0 + y * (-1.0 / 5040.0 + y * (1.0 / 362880.0 +
           y * (-1.0 / 39916800.0 + y * (1.0 / 6227020800.0))))));
}

// Moves from a to b at a constant angular speed, keeping unit length. Schroecker, equation 3, with the
// angle cancelled from its sines, so that equal ends divide by 1 and not by 0.
vec3 slerp(vec3 a, vec3 b, float t) {
    float angle = acos(clamp(dot(a, b), -0.9999, 1.0));
    return (a * ((1.0 - t) * sinc((1.0 - t) * angle)) + b * (t * sinc(t * angle))) * (1.0 / sinc(angle));
}

// Across a triangle with barycentric weights w. On an edge this is that edge's slerp, so neighbours agree.
vec3 slerpTriangle(vec3 a, vec3 b, vec3 c, vec3 w) {
    return slerp(slerp(a, b, saturate(w.y / max(w.x + w.y, 1e-12))), c, saturate(w.z));
}
#endif
