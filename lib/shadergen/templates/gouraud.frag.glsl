void main() {
#if TWO_SIDED
    vec3 color = gl_FrontFacing ? vLight : vBackLight;
#else
    vec3 color = vLight;
#endif
#if SPLITS_TINT && TWO_SIDED
    color = color * readColorMap().rgb + (gl_FrontFacing ? vUntinted : vBackUntinted);
#elif SPLITS_TINT
    color = color * readColorMap().rgb + vUntinted;
#endif
#if EMITS && EMISSIVE_MAP
    color += emission();
#endif
    writeColor(color);
#if CUTOUT
    cutOut();
#endif
}
