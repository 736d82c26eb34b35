#ifndef SHADELAB_MODELS_PHONG
#define SHADELAB_MODELS_PHONG
#include "../core/surface.glsl"
#include "../power/exact.glsl"
// A highlight about the mirror direction, with no normalizing factor. Phong 1975.

vec3 diffuseTermPhong(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTermPhong(Surface s, vec3 L) {
    vec3 R = 2.0 * dot(s.N, L) * s.N - L;
    return s.specular * (facing(s.N, L) * specularPower(cosine(R, s.V), s.shininess));
}
#endif
