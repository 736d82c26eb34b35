#ifndef SHADELAB_CORE_SURFACE
#define SHADELAB_CORE_SURFACE
#include "math.glsl"
#ifndef quantize
#define quantize(x) (x)
#endif
// A point being lit. The vectors are in world space, or in tangent space under space=tangent.
struct Surface {
    vec3 position;    // always in world space
    vec3 N;           // the normal, after bump mapping
    vec3 T;
    vec3 B;
    vec3 V;           // toward the viewer
    vec3 H;           // halfway between V and the light being added
    vec3 highlightL;  // toward the origin of the fake models' highlight
    vec3 diffuse;
    vec3 specular;
    vec2 uv;
    float shininess;
    float roughness;
    float metallic;
};

// The cosine between two unit vectors, in [0, 1] even when an approximation left them too long.
float cosine(vec3 a, vec3 b) {
    return quantize(saturate(dot(a, b)));
}

// 1 where the light is above the surface, else 0.
float facing(vec3 N, vec3 L) {
    return 1.0 - step(dot(N, L), 0.0);
}

// Reflectance that rises from F0 head on to 1 at a grazing angle. Schlick 1994.
vec3 fresnel(vec3 F0, float VoH) {
    float x = 1.0 - VoH;
    float x2 = x * x;
    return mix(F0, vec3(1.0), x2 * x2 * x);
}
#endif
