#include "pixel-shading.glsl"

// The surface at the points of the finest lattice, from which the lattice passes light their points.
layout(location = 0) out vec4 outPosition;    // the position, and the draw's number or 0 if it is not sampled
layout(location = 1) out vec4 outNormal;    // the normal, and 1 / w
layout(location = 2) out vec4 outSlopes;   // length and radians of normal for each pixel; the light list
layout(location = 3) out vec4 outUv;       // for models that read it
layout(location = 4) out vec4 outTangent;  // for models that read it; w is the bitangent's sign

// For each pixel of the picture.
float slope(vec3 v) {
    vec3 across = dFdx(v);
    vec3 up = dFdy(v);
    return sqrt(max(dot(across, across), dot(up, up))) / finestSpacing;
}

void main() {
    Shading p = pixelShading();
    Surface s = p.surface;
    outPosition = vec4(s.position, drawId);
    outNormal = vec4(s.N, gl_FragCoord.w);
#if CULLS
    outSlopes = vec4(slope(s.position), slope(unit(vNormal)), vLightList, 0.0);
#else
    outSlopes = vec4(slope(s.position), slope(unit(vNormal)), 0.0, 0.0);
#endif
#if READS_UV
    outUv = vec4(s.uv, 0.0, 0.0);
#endif
#if READS_TANGENTS
    outTangent = vec4(s.T, dot(cross(s.N, s.T), s.B));
#endif
#if CUTOUT
    cutOut();
#endif
}
