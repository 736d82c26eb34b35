#ifndef SHADELAB_POWER_QUADRATIC
#define SHADELAB_POWER_QUADRATIC
// A parabola with the slope of t^n at the peak. Romanyuk, Hast and Lyashenko, section III.
// Within 0.159 of exact at n = 64. The paper has no clamp; without it this reaches 961 at t = 0.
float powerQuadratic(float t, float n) {
    float base = max(1.0 + (n * 0.5) * (t - 1.0), 0.0);
    return base * base;
}
#endif
