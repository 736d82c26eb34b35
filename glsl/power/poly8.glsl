#ifndef SHADELAB_POWER_POLY8
#define SHADELAB_POWER_POLY8
// The quadratic of Romanyuk, Hast and Lyashenko taken to degree 8, which costs three squarings.
// Within 0.032 of exact at n = 64. The clamp ends the lobe where the base turns negative.
float powerPoly8(float t, float n) {
    float base = max(1.0 + (n * 0.125) * (t - 1.0), 0.0);
    float squared = base * base;
    float fourth = squared * squared;
    return fourth * fourth;
}
#endif
