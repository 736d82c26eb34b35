// A GPU shades pixels in quads of 2x2, and a derivative tells each of them what its neighbour holds. So the four
// can take a quarter of the lights each, and add up their results. After Penner, "Shader Amortization using
// Pixel Quad Message Passing". A quad lies on one triangle, and its pixels run even where they are not drawn.

// From 0 to 3.
int placeInQuad() {
    ivec2 odd = ivec2(gl_FragCoord.xy) & 1;
    return odd.x + 2 * odd.y;
}

// The sum over the quad's four pixels. All four must call it together.
vec4 quadSum(vec4 value) {
    vec2 odd = vec2(ivec2(gl_FragCoord.xy) & 1);
    vec2 toNeighbour = (1.0 - 2.0 * odd) * vec2(dFdx(odd.x), dFdy(odd.y));
    vec4 row = 2.0 * value + toNeighbour.x * dFdx(value);
    return 2.0 * row + toNeighbour.y * dFdy(row);
}

vec3 quadMean(vec3 value) {
    return 0.25 * quadSum(vec4(value, 0.0)).xyz;
}

// Each pixel votes with its own bit. A driver with coarse derivatives, one for the whole quad, can only arrive
// at an even sum, so there nothing holds, and each pixel adds every light.
bool holdsAcrossQuad(bool holds) {
    return quadSum(vec4(holds ? float(1 << placeInQuad()) : 0.0)).x == 15.0;
}

// Whether the quad's pixels are so alike that the light of one will do for the others.
bool sharesLights(Surface s) {
    vec3 bend = s.N - quadMean(s.N);
    float squaredAngle = dot(bend, bend);
#if METALLIC_ROUGHNESS_MAP
    vec3 gloss = vec3(s.roughness, s.metallic, 0.0);
    gloss -= quadMean(gloss);
    squaredAngle += dot(gloss, gloss);
#endif
    // The second test is for surfaces seen edge on, where a pixel that is not drawn may lie anywhere.
    float allowed = spread * min(lobeWidth(s), 0.5);
    float depthStep = abs(quadMean(vec3(gl_FragCoord.w)).x - gl_FragCoord.w);
    return holdsAcrossQuad(squaredAngle < allowed * allowed && depthStep < 0.02 * gl_FragCoord.w);
}

// The brightness of the lights added so far: along their directions in xyz, and of their ambient terms in w.
vec4 irradiance = vec4(0.0);
