#ifndef SHADELAB_POWER_EXACT
#define SHADELAB_POWER_EXACT
#ifndef specularPower
#define specularPower powerExact
#endif
// The driver's own power function. The floor avoids pow(0, 0), which is undefined.
float powerExact(float t, float n) {
    return pow(max(t, 1e-20), n);
}
#endif
