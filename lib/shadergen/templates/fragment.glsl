#if TWO_SIDED
// 1 on a front face and -1 on a back face, which is lit with its frame reversed.
float side() {
    return gl_FrontFacing ? 1.0 : -1.0;
}

vec3 facingSide(vec3 v) {
    return v * side();
}

#define OF_THIS_SIDE(front, back) gl_FrontFacing ? front : back
#else
#define facingSide(v) v
#define OF_THIS_SIDE(front, back) front
#endif

// The texture times the vertex colour.
vec4 readTint() {
#if COLOR_MAP && VERTEX_COLORS
    return readColorMap() * vColor;
#elif COLOR_MAP
    return readColorMap();
#elif VERTEX_COLORS
    return vColor;
#else
    return vec4(1.0);
#endif
}

// Called last, since derivatives are undefined once a neighbouring fragment is discarded.
void cutOut() {
    if (materialAlpha * readTint().a < alphaCutoff) {
        discard;
    }
}

vec3 emission() {
#if EMISSIVE_MAP
    return materialEmissive * readEmissiveMap().rgb;
#else
    return materialEmissive;
#endif
}

// Leave this out when drawing to a framebuffer that encodes sRGB itself.
#include "encode-srgb.glsl"

#if FILTERS && ES
layout(location = 0) out vec4 fragColor;
uniform bool drawsFilter;  // true for the draw that multiplies what is behind, and false for the one that adds
#elif FILTERS
layout(location = 0, index = 0) out vec4 fragColor;
layout(location = 0, index = 1) out vec4 fragFilter;  // multiplies what is behind
#else
layout(location = 0) out vec4 fragColor;
#endif

void writeColor(vec3 color) {
#if MAPS_TONES
    color = TONEMAP(color * exposureScale);
#endif
#if UNBOUNDED && ENCODES_SRGB
    fragColor = vec4(encodeSrgb(max(color, 0.0)), 1.0);
#elif UNBOUNDED
    fragColor = vec4(max(color, 0.0), 1.0);
#elif ENCODES_SRGB
    fragColor = vec4(encodeSrgb(clamp(color, 0.0, 1.0)), 1.0);
#else
    fragColor = vec4(clamp(color, 0.0, 1.0), 1.0);
#endif
}

// Makes the colour that was written ready to blend, for a surface that lets this much through.
void letThrough(vec3 passing) {
#if FADES
    fragColor *= saturate(materialAlpha * readTint().a);
#endif
#if FILTERS && ES
    fragColor = drawsFilter ? vec4(passing * fragColor.a, 0.0) + (1.0 - fragColor.a) : fragColor;
#elif FILTERS
    fragFilter = vec4(passing * fragColor.a, 0.0) + (1.0 - fragColor.a);
#else
    fragColor.a *= 1.0 - (passing.r + passing.g + passing.b) / 3.0;
#endif
}

#if SPHERICAL
vec3 tangentToViewer() {
    return facingSide(slerpTriangle(vToViewer[0], vToViewer[1], vToViewer[2], vWeights));
}

vec3 tangentToLight(int i) {
    return facingSide(slerpTriangle(vToLight[3 * i], vToLight[3 * i + 1], vToLight[3 * i + 2], vWeights));
}

vec3 tangentHalfway(int i) {
    return facingSide(slerpTriangle(vHalfway[3 * i], vHalfway[3 * i + 1], vHalfway[3 * i + 2], vWeights));
}

vec3 smoothNormal() {
    return facingSide(slerpTriangle(vCornerNormals[0], vCornerNormals[1], vCornerNormals[2], vWeights));
}
#else
vec3 tangentToViewer() {
    return restoreUnit(facingSide(vToViewer[0]));
}

vec3 tangentToLight(int i) {
    return restoreUnit(facingSide(vToLight[i]));
}

vec3 tangentHalfway(int i) {
    return restoreUnit(facingSide(vHalfway[i]));
}

vec3 smoothNormal() {
    return restoreUnit(facingSide(vNormal));
}
#endif

float visibilityOf(int light) {
    return vVisibility[light >> 2][light & 3];
}
