#ifndef SHADELAB_CORE_MATH
#define SHADELAB_CORE_MATH
const float PI = 3.14159265358979;

float saturate(float x) {
    return clamp(x, 0.0, 1.0);
}

// normalize(), except that the zero vector gives zero rather than NaN.
vec3 unit(vec3 v) {
    return v * inversesqrt(max(dot(v, v), 1e-36));
}

// Some unit vector across N: along the parallels about the Y axis, and +X at the poles.
vec3 anyTangent(vec3 N) {
    float atPole = step(N.x * N.x + N.z * N.z, 1e-12);
    return unit(vec3(N.z + atPole, 0.0, -N.x));
}
#endif
