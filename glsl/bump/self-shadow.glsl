#ifndef SHADELAB_BUMP_SELF_SHADOW
#define SHADELAB_BUMP_SELF_SHADOW
#include "../core/math.glsl"
// A bump may face a light that the surface under it hides. Schroecker, equation 7.
// NoL is the cosine at the normal before bump mapping.

// Fades in over the first 7 degrees, so that pixels do not pop. Kilgard 2000.
float selfShadowRamp(float NoL) {
    return saturate(8.0 * NoL);
}

float selfShadowStep(float NoL) {
    return 1.0 - step(NoL, 0.0);
}

float selfShadowOff(float NoL) {
    return 1.0;
}
#endif
