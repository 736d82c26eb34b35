#ifndef SHADELAB_FUNCTIONS_FAST
#define SHADELAB_FUNCTIONS_FAST

// Stand-in for sin(x): two parabolas a period. Within 0.057.
float sinParabola(float angle) {
    float phase = 2.0 * fract(angle * 0.15915494 + 0.5) - 1.0;
    return 4.0 * phase * (1.0 - abs(phase));
}

// Stand-in for cos(x): two parabolas a period. Within 0.057.
float cosParabola(float angle) {
    return sinParabola(angle + 1.5707963);
}

// Stand-in for sin(x): a polynomial of degree 9 over one period. Within 0.00002.
float sinFast(float angle) {
    float turns = fract(angle * 0.15915494 + 0.5) - 0.5;
    float square = turns * turns;
    return turns * (0.25 - square) * (25.132169 + square * (-64.792744 + square * (66.238935 - 32.609355 * square)));
}

// Stand-in for cos(x). Within 0.00002.
float cosFast(float angle) {
    return sinFast(angle + 1.5707963);
}

// Stand-in for exp(x): (1 + x / 32)^32. Within 0.009 for x <= 0, and too small above that.
float expFast(float exponent) {
    float base = max(1.0 + exponent * 0.03125, 0.0);
    base *= base;
    base *= base;
    base *= base;
    base *= base;
    return base * base;
}

// Stand-in for acos(x): a line times the square root that gives its steep ends. Within 0.01.
float acosFast(float value) {
    float size = abs(value);
    float angle = sqrt(max(1.0 - size, 0.0)) * (1.5707963 - 0.1666 * size);
    return mix(3.1415927 - angle, angle, step(0.0, value));
}

// Stand-in for atan(y, x): a parabola in each octant. Within 0.004.
float atanFast(float rise, float run) {
    float slope = min(abs(rise), abs(run)) / max(max(abs(rise), abs(run)), 1e-20);
    float angle = slope * (1.0584 - 0.273 * slope);
    angle = mix(1.5707963 - angle, angle, step(abs(rise), abs(run)));
    angle = mix(3.1415927 - angle, angle, step(0.0, run));
    return angle * (2.0 * step(0.0, rise) - 1.0);
}

// Stand-in for atan(x). Within 0.004.
float atanFast(float slope) {
    return atanFast(slope, float(1.0));
}

// Stand-in for pow(t, n) with a constant n up to 5: a blend of the two nearest whole powers.
// Exact for a whole n, and within 0.055 for t in [0, 1] and n >= 1.
float powerBlend(float base, float exponent) {
    float drop = base - 1.0;
    return (1.0 + drop * min(exponent, 1.0)) * (1.0 + drop * clamp(exponent - 1.0, 0.0, 1.0)) *
           (1.0 + drop * clamp(exponent - 2.0, 0.0, 1.0)) * (1.0 + drop * clamp(exponent - 3.0, 0.0, 1.0)) *
           (1.0 + drop * clamp(exponent - 4.0, 0.0, 1.0));
}

#endif
