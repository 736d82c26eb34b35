#ifndef SHADELAB_POWER_SCHLICK_MODIFIED
#define SHADELAB_POWER_SCHLICK_MODIFIED
// Schlick's fraction with a steeper numerator, t^p for p = max(1, 2^floor(log2(n) - 2)).
// Romanyuk, Hast and Lyashenko, equation 5. Within 0.076 of exact at n = 64.
float powerSchlickModified(float t, float n) {
    int whole = int(n);
    float numerator = t;
    for (int bit = 3; bit < 14; ++bit) {
        if ((whole >> bit) == 0) {
            break;
        }
        numerator = numerator * numerator;
    }
    // The offsets make 0 / 0, at t = n = 0, come out as 1.
    return (numerator + 1e-20) / (n * (1.0 - t) + t + 1e-20);
}
#endif
