#ifndef SHADELAB_NORMALIZE_TAYLOR
#define SHADELAB_NORMALIZE_TAYLOR
// The series of 1 / sqrt(v.v) about 1, cut after one, two or three terms. Schroecker, equations 5 and 6.
// The errors are of length, midway between unit vectors 30 and 90 degrees apart.

// At most 1.8e-3 and 0.12.
vec3 normalizeTaylor1(vec3 v) {
    return v * (1.5 - 0.5 * dot(v, v));
}

// At most 9.7e-5 and 0.050.
vec3 normalizeTaylor2(vec3 v) {
    float e = dot(v, v) - 1.0;
    return v * (1.0 + e * (-0.5 + e * 0.375));
}

// At most 5.9e-6 and 0.023.
vec3 normalizeTaylor3(vec3 v) {
    float e = dot(v, v) - 1.0;
    return v * (1.0 + e * (-0.5 + e * (0.375 - e * 0.3125)));
}
#endif
