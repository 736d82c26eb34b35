#include "pixel-shading.glsl"

layout(location = 1) out vec4 recorded;

void main() {
    Shading p = pixelShading();
#if TINTED
    vec3 tintColor = readTint().rgb;
    tint(p, tintColor);
#endif
    vec3 color = addLights(p);
#if BAKED && TWO_SIDED
    vec3 baked = gl_FrontFacing ? vBaked : vBakedBack;
#elif BAKED
    vec3 baked = vBaked;
#endif
#if BAKED && TINTED
    color += tintColor * baked;
#elif BAKED
    color += baked;
#endif
#if EMITS
    color += emission();
#endif
    writeColor(color);
#if RECORDS
    recorded = user_shadelab_record;
#endif
#if CUTOUT
    cutOut();
#endif
}
