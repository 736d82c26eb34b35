#ifndef SHADELAB_FORMULA_CORRECTED
#define SHADELAB_FORMULA_CORRECTED
#include "../core/math.glsl"
#ifndef fakeHighlight
#define fakeHighlight fakeHighlightCorrected
#endif
#ifndef fastFakeHighlight
#define fastFakeHighlight fastFakeHighlightCorrected
#endif
// The highlights of Kotsarenko, Andrade and Ramos, with two misprints mended. The mending is inferred:
// with it the two curves agree, as the paper says they do (0.70 and 0.74 at 15 degrees).

// Equation 5, with the diffuse term D where the paper prints the angle. 1 - D is 0 at the centre.
float fakeHighlightCorrected(float alpha, float p0, float k0) {
    return saturate(p0 / max(alpha * (2.0 / PI), 1e-6) - k0);
}

// Equation 10, with the constant p0 where the paper prints the cosine.
float fastFakeHighlightCorrected(float NoL, float adjusted, float p0, float k0) {
    return saturate(p0 / max(1.0 - adjusted, 1e-6) - k0);
}
#endif
