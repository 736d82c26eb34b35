// Draws the pixels that can take their light from the last lattice. The others keep no depth, so the
// per-pixel pass that follows lights just those, and the depth test spares it the rest.
void main() {
    vec2 at = latticeCoordinates(gl_FragCoord.xy);
    vec3 color = readLattice(lightMap, at).rgb;
#if TINTED
    vec3 kept = readLattice(untintedMap, at).rgb;
    color = kept + (color - kept) * readTint().rgb;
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
    writeColor(color);
}
