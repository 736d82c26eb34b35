void main() {
#if !DEPTH_ONLY
    writeColor(emission() + materialDiffuse * readTint().rgb);
#endif
#if FADES
    letThrough(vec3(0.0));
#endif
#if CUTOUT
    cutOut();
#endif
}
