#ifndef SHADELAB_POWER_SQUARING
#define SHADELAB_POWER_SQUARING
#include "../core/surface.glsl"
// Repeated multiplication, as in register combiners. Schroecker, section 5.2.
// Exact for a whole n, to which it rounds. Under precision=fixed9 every product is rounded, which bands.
float powerSquaring(float t, float n) {
    int whole = int(n + 0.5);
    float result = 1.0;
    for (int bit = 0; bit < 14; ++bit) {
        if ((whole >> bit) == 0) {
            break;
        }
        if (((whole >> bit) & 1) == 1) {
            result = quantize(result * t);
        }
        t = quantize(t * t);
    }
    return result;
}
#endif
