#include "vertex-shading.glsl"

// Clamped here, as OpenGL 1.2 does. Gouraud 1971.
#if SEPARATE_SPECULAR
void lightVertex(float side, out vec3 light, out vec3 clampedSpecular) {
    specularLight = vec3(0.0);
#else
void lightVertex(float side, out vec3 light) {
#endif
    Shading p = vertexShading(side);
#if VERTEX_COLORS
    tint(p, aColor.rgb);
#endif
    light = addLights(p);
#if ENVIRONMENT
    light += addEnvironment(p.surface);
#endif
#if ENVIRONMENT && SEPARATE_SPECULAR
    specularLight += addEnvironment(untinted(p.surface));
#endif
#if BAKED && VERTEX_COLORS
    light += aColor.rgb * (side > 0.0 ? aBaked : aBakedBack);
#elif BAKED
    light += side > 0.0 ? aBaked : aBakedBack;
#endif
#if SEPARATE_SPECULAR
    light -= specularLight;
    clampedSpecular = specularLight;
#endif
#if EMITS && !EMISSIVE_MAP && SEPARATE_SPECULAR
    clampedSpecular += materialEmissive;
#elif EMITS && !EMISSIVE_MAP
    light += materialEmissive;
#endif
#if SEPARATE_SPECULAR && !MAPS_TONES
    clampedSpecular = clamp(clampedSpecular, 0.0, 1.0);
#endif
#if !MAPS_TONES
    light = clamp(light, 0.0, 1.0);
#endif
}

void main() {
    gl_Position = clipFromObject * vec4(aPosition, 1.0);
#include "pass-through.glsl"
#if SEPARATE_SPECULAR
    lightVertex(1.0, vLight, vSpecularLight);
#else
    lightVertex(1.0, vLight);
#endif
#if TWO_SIDED && SEPARATE_SPECULAR
    lightVertex(-1.0, vBackLight, vBackSpecularLight);
#elif TWO_SIDED
    lightVertex(-1.0, vBackLight);
#endif
}
