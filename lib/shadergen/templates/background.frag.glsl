void main() {
    writeColor(radianceFrom(vRay) * environmentScale);
#if !UNBOUNDED
    fragColor.a = 0.0;
#endif
}
