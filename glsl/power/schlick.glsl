#ifndef SHADELAB_POWER_SCHLICK
#define SHADELAB_POWER_SCHLICK
// Rational stand-in for pow(t, n). Schlick 1994.
// For n >= 1, never darker than exact; up to 0.204 brighter, in the lobe's tail.
float powerSchlick(float t, float n) {
    // The offsets make 0 / 0, at t = n = 0, come out as 1.
    return (t + 1e-20) / (n * (1.0 - t) + t + 1e-20);
}
#endif
