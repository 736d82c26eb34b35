#include "pixel-shading.glsl"

// Draws the pixels that can take their light from the last lattice. The others keep no depth, so the
// per-pixel pass that follows lights just those, and the depth test spares it the rest.
void main() {
    vec2 at = latticeCoordinates(gl_FragCoord.xy);
    vec3 color = readLattice(lightMap, at).rgb;
#if TINTED
    vec3 kept = readLattice(untintedMap, at).rgb;
    vec3 tintColor = readTint().rgb;
    color = kept + (color - kept) * tintColor;
#endif
#if EMITS
    color += emission();
#endif
#if CUTOUT
    cutOut();
#endif
    if (whyLit(at, quantize(smoothNormal()), gl_FragCoord.w, drawId) != NOT_LIT) {
        discard;
    }
#if ENVIRONMENT
    // Reflections may change in every pixel, so they are not interpolated.
    Shading p = pixelShading();
#if TINTED
    tint(p, tintColor);
#endif
    color += addEnvironment(p.surface);
#endif
    writeColor(color);
}
