// Adaptive sample shading, after Bonello et al., on a lattice that halves its spacing in each pass.
// These four hold the lattice of the pass before: RGBA32F, linear filter. A new point lies on one old
// point, between two or amid four, so one filtered read gives the mean over just its neighbours.
uniform sampler2DRect lightMap;     // the light, and the draw's number
uniform sampler2DRect shapeMap;     // the normal, and 1 / w
uniform sampler2DRect detailMap;    // root of brightness, the step at cutoffs, its square, reach^-4
uniform sampler2DRect untintedMap;  // the light that a texture must not multiply, and why it was lit
uniform float spacing;              // the pixels between the points of that lattice
uniform float nextSpacing;          // and between the points being drawn
uniform float threshold;            // in the root of brightness
uniform float drawId;               // this draw's number, from 1

const int NOT_LIT = 0;
const int REGULAR = 1;
const int LIGHT_CHANGES = 2;
const int AT_EDGE = 3;
const int MAY_HIDE = 4;

vec2 latticeCoordinates(vec2 point) {
    return floor(point) * (nextSpacing / spacing) + 0.5;
}

#if ES
// Exact only if the sides of the texture are powers of two. Needs OES_texture_float_linear.
vec4 readLattice(sampler2D map, vec2 at) {
    return textureLod(map, at / vec2(textureSize(map, 0)), 0.0);
}
#else
vec4 readLattice(sampler2DRect map, vec2 at) {
    return texture(map, at);
}
#endif

bool isLatticePoint(vec2 point) {
    return (ivec2(point) & (int(spacing / nextSpacing + 0.5) - 1)) == ivec2(0);
}

// Whether a point with this normal, depth and draw may take the mean of its neighbours' light.
int whyLit(vec2 at, vec3 N, float inverseW, float draw) {
    vec4 light = readLattice(lightMap, at);
    vec4 shape = readLattice(shapeMap, at);
    vec4 detail = readLattice(detailMap, at);

    // Only the shape counts, not the triangles, so the inner edges of a smooth mesh cost nothing.
    vec3 bend = shape.xyz - N;
    float allowedBend = clamp(0.5 * threshold, 0.001, 0.05);
    bool atEdge = abs(light.a - draw) > 0.03 || dot(bend, bend) > allowedBend * allowedBend ||
                  abs(shape.w - inverseW) > 0.01 * inverseW;

    // A variance is the mean of squares less the square of the mean. Two values d apart have d^2 / 4.
    bool changes = 4.0 * (brightness(light.rgb) - detail.x * detail.x) > threshold * threshold + 1e-6;
    // A cutoff stays sharp whatever the threshold, unless its step is only a few levels of 255.
    bool crossesCutoff = 4.0 * (detail.z - detail.y * detail.y) > 0.012 * 0.012 * spacing;

    // A mean of fourth powers is close to the largest. A lattice keeps a margin for the finer ones after it;
    // the picture need only catch what fits inside a cell.
    float cell = spacing * spacing * (nextSpacing > 1.5 ? 1.0 : 0.45);
    bool mayHide = 2.0 * detail.w * cell * cell > 1.0 && fract(at) != vec2(0.5);
    return atEdge ? AT_EDGE : mayHide ? MAY_HIDE : changes || crossesCutoff ? LIGHT_CHANGES : NOT_LIT;
}
