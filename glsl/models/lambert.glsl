#ifndef SHADELAB_MODELS_LAMBERT
#define SHADELAB_MODELS_LAMBERT
#include "../core/surface.glsl"
// A matte surface. Lambert 1760.

vec3 diffuseTermLambert(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTermLambert(Surface s, vec3 L) {
    return vec3(0.0);
}
#endif
