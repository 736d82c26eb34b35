#include "passes/pixel-shading.glsl"

void main() {
#if CUTOUT
    cutOut();
#endif
    Shading p = pixelShading();
#if TINTED
    vec3 tintColor = readTint().rgb;
    tint(p, tintColor);
#endif
#if ADAPTIVE
    vec2 onLattice = latticeCoordinates(gl_FragCoord.xy);
    bool isLit = whyLit(onLattice, p.surface.N, gl_FragCoord.w, drawId) != NOT_LIT;
    vec3 color = isLit ? addLights(p) : readLattice(lightMap, onLattice).rgb;
#else
    vec3 color = addLights(p);
#endif
#if ADAPTIVE && TINTED
    vec3 kept = readLattice(untintedMap, onLattice).rgb;
    color = isLit ? color : kept + (color - kept) * tintColor;
#endif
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
}
