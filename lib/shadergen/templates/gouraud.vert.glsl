#include "passes/vertex-shading.glsl"

// Clamped here, as OpenGL 1.2 does. Gouraud 1971.
#if SPLITS_TINT
void lightVertex(float side, out vec3 light, out vec3 untintedLight) {
    untinted = vec3(0.0);
#else
void lightVertex(float side, out vec3 light) {
#endif
    Shading p = vertexShading(side);
#if VERTEX_COLORS
    tint(p, aColor.rgb);
#endif
    light = addLights(p);
#if BAKED && VERTEX_COLORS
    light += aColor.rgb * (side > 0.0 ? aBaked : aBakedBack);
#elif BAKED
    light += side > 0.0 ? aBaked : aBakedBack;
#endif
#if SPLITS_TINT
    light -= untinted;
    untintedLight = untinted;
#endif
#if EMITS && !EMISSIVE_MAP && SPLITS_TINT
    untintedLight += materialEmissive;
#elif EMITS && !EMISSIVE_MAP
    light += materialEmissive;
#endif
#if SPLITS_TINT
    untintedLight = clamp(untintedLight, 0.0, 1.0);
#endif
    light = clamp(light, 0.0, 1.0);
}

void main() {
    gl_Position = clipFromObject * vec4(aPosition, 1.0);
#include "passes/pass-through.glsl"
#if SPLITS_TINT
    lightVertex(1.0, vLight, vUntinted);
#else
    lightVertex(1.0, vLight);
#endif
#if TWO_SIDED && SPLITS_TINT
    lightVertex(-1.0, vBackLight, vBackUntinted);
#elif TWO_SIDED
    lightVertex(-1.0, vBackLight);
#endif
}
