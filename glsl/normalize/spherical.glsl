#ifndef SHADELAB_NORMALIZE_SPHERICAL
#define SHADELAB_NORMALIZE_SPHERICAL
#include "../core/math.glsl"
// Moves from a to b at a constant angular speed, keeping unit length. Schroecker, equation 3.
vec3 slerp(vec3 a, vec3 b, float t) {
    // The clamp keeps sin(angle) from 0 when the ends are equal or opposite.
    float angle = acos(clamp(dot(a, b), -0.9999998, 0.9999998));
    return (a * sin((1.0 - t) * angle) + b * sin(t * angle)) * (1.0 / sin(angle));
}

// Across a triangle with barycentric weights w. On an edge this is that edge's slerp, so neighbours agree.
vec3 slerpTriangle(vec3 a, vec3 b, vec3 c, vec3 w) {
    return slerp(slerp(a, b, saturate(w.y / max(w.x + w.y, 1e-12))), c, saturate(w.z));
}
#endif
