void main() {
    vec3 color = OF_THIS_SIDE(vLight, vBackLight);
#if SEPARATE_SPECULAR && TWO_SIDED
    color = color * readColorMap().rgb + (gl_FrontFacing ? vSpecularLight : vBackSpecularLight);
#elif SEPARATE_SPECULAR
    color = color * readColorMap().rgb + vSpecularLight;
#endif
#if EMITS && EMISSIVE_MAP
    color += emission();
#endif
    writeColor(color);
#if FADES
    letThrough(vec3(0.0));
#endif
#if CUTOUT
    cutOut();
#endif
}
