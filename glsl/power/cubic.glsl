#ifndef SHADELAB_POWER_CUBIC
#define SHADELAB_POWER_CUBIC
// The quadratic of Romanyuk, Hast and Lyashenko taken to degree 3; their own cubic is only cited.
// Within 0.098 of exact at n = 64. The clamp ends the lobe where the base turns negative.
float powerCubic(float t, float n) {
    float base = max(1.0 + (n * (1.0 / 3.0)) * (t - 1.0), 0.0);
    return base * base * base;
}
#endif
