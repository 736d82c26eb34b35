#ifndef SHADELAB_FORMULA_PRINTED
#define SHADELAB_FORMULA_PRINTED
#include "../core/math.glsl"
// The highlights of Kotsarenko, Andrade and Ramos, as the paper prints them.

// Equation 5. Dark at the centre, with a ring from 35 to 57 degrees. It has a pole at one radian.
float fakeHighlightPrinted(float alpha, float p0, float k0) {
    return step(alpha, 1.0) * saturate(p0 / max(1.0 - alpha, 1e-6) - k0);
}

// Equation 10. Saturates everything within 39 degrees.
float fastFakeHighlightPrinted(float NoL, float adjusted, float p0, float k0) {
    return saturate(NoL / max(1.0 - adjusted, 1e-6) - k0);
}
#endif
