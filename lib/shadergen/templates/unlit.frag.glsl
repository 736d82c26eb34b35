void main() {
#if !DEPTH_ONLY
    writeColor(emission() + materialDiffuse * readTint().rgb);
#endif
#if CUTOUT
    cutOut();
#endif
}
