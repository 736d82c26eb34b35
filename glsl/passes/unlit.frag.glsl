void main() {
#if CUTOUT
    cutOut();
#endif
#if !DEPTH_ONLY
    writeColor(emission() + materialDiffuse * readTint().rgb);
#endif
}
