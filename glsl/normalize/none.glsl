#ifndef SHADELAB_NORMALIZE_NONE
#define SHADELAB_NORMALIZE_NONE
// Leaves the vector short: by 3.5e-2 midway between unit vectors 30 degrees apart, and 0.30 at 90.
vec3 normalizeNone(vec3 v) {
    return v;
}
#endif
