#ifndef SHADELAB_NORMALIZE_EXACT
#define SHADELAB_NORMALIZE_EXACT
#include "../core/math.glsl"
vec3 normalizeExact(vec3 v) {
    return unit(v);
}
#endif
