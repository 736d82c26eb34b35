#ifndef SHADELAB_BUMP_NORMAL_MAP
#define SHADELAB_BUMP_NORMAL_MAP
#include "../core/math.glsl"
// The tangent-space normal in a texel of a normal map. Filtering shortens it, so it is made unit again.
vec3 unpackNormal(vec3 texel, vec2 scale) {
    vec3 n = texel * 2.0 - vec3(1.0);
    return unit(vec3(n.x * scale.x, n.y * scale.y, n.z));
}

// Takes a tangent-space normal to the space of the frame. Its length is that of the frame's vectors.
vec3 fromTangentSpace(vec3 n, vec3 T, vec3 B, vec3 N) {
    return T * n.x + B * n.y + N * n.z;
}

vec3 toTangentSpace(vec3 v, vec3 T, vec3 B, vec3 N) {
    return vec3(dot(v, T), dot(v, B), dot(v, N));
}
#endif
