void main() {
    writeColor(radianceFrom(vRay) * environmentScale);
    fragColor.a = 0.0;
}
