#ifndef SHADELAB_TONEMAP_NONE
#define SHADELAB_TONEMAP_NONE
// Light past 1 is clipped.
vec3 tonemapNone(vec3 light) {
    return light;
}
#endif
