#ifndef SHADELAB_MODELS_BLINN_PHONG
#define SHADELAB_MODELS_BLINN_PHONG
#include "../core/surface.glsl"
#include "../power/exact.glsl"
// A highlight about the half vector, with no normalizing factor. Blinn 1977.

vec3 diffuseTermBlinnPhong(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTermBlinnPhong(Surface s, vec3 L) {
    return s.specular * (facing(s.N, L) * specularPower(cosine(s.N, s.H), s.shininess));
}
#endif
