// The driver's own power function. The floor avoids pow(0, 0), which is undefined.
float powerExact(float t, float n) {
    return pow(max(t, 1e-20), n);
}
