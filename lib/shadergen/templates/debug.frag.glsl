#include "pixel-shading.glsl"

// A pixel's part of this many point lights.
int ownPart(int count) {
#if MERGES_POINT_LIGHTS
    return 0;
#elif SHARES
    return sharesLights(pixelShading().surface) ? (count + 3 - placeInQuad()) / 4 : count;
#else
    return count;
#endif
}

// The lights that are computed live here, and those of them with a highlight.
vec2 lightsKept() {
#if CULLS
    ivec3 counts = vOtherCounts + ivec3(ownPart(vPointCounts.x), ownPart(vPointCounts.y), ownPart(vPointCounts.z));
    return vec2(counts.x + counts.y + counts.z, counts.x + counts.z) + float(GATHERED_LIGHTS);
#elif SHARES
    return max(vec2(LIVE_LIGHTS, LIVE_HIGHLIGHTS) - float(POINT_LIGHTS - ownPart(POINT_LIGHTS)), 0.0);
#else
    return vec2(LIVE_LIGHTS, LIVE_HIGHLIGHTS);
#endif
}

// In x, how this pixel came by its light: 0 interpolated, 1 regular, 2 adaptive, 3 edge.
// In y, 1 if this fragment runs the lighting equation.
ivec2 sampling() {
#if ADAPTIVE
    vec2 onLattice = latticeCoordinates(gl_FragCoord.xy);
    int reason = whyLit(onLattice, pixelShading().surface.N, gl_FragCoord.w, drawId);
    bool isLit = reason != NOT_LIT;
    if (!isLit && isLatticePoint(gl_FragCoord.xy)) {
        reason = int(readLattice(untintedMap, onLattice).a + 0.5);
    }
    return ivec2(reason == MAY_HIDE ? LIGHT_CHANGES : reason, isLit);
#elif LIGHTS_PIXELS
    return ivec2(1);
#else
    return ivec2(0);
#endif
}

void main() {
#if COUNTS
    fragColor = vec4(sampling().x + 1, lightsKept(), sampling().y);
#elif SHOWS_NORMALS
    writeColor(showDirection(pixelShading().surface.N));
#elif SHOWS_TANGENTS
    writeColor(showDirection(pixelShading().surface.T));
#elif SHOWS_UVS
    writeColor(showUv(vUv));
#elif SHOWS_WIREFRAME
    vec3 across = dFdx(vWeights);
    vec3 up = dFdy(vWeights);
    vec3 pixels = vWeights * inversesqrt(across * across + up * up + 1e-20);
    float NoV = saturate(dot(unit(facingSide(vNormal)), viewerFrom(vPosition)));
    writeColor(showWireframe(min(pixels.x, min(pixels.y, pixels.z)), NoV));
#elif SHOWS_LENGTH_ERROR && TANGENT_SPACE
    writeColor(showLengthError(quantize(tangentToLight(0))));
#elif SHOWS_LENGTH_ERROR
    writeColor(showLengthError(quantize(smoothNormal())));
#elif SHOWS_SAMPLES
    writeColor(vec3[](INTERPOLATED, REGULAR_SAMPLE, ADAPTIVE_SAMPLE, EDGE_SAMPLE)[sampling().x]);
#elif SHOWS_LIGHTS
    writeColor(showLights(lightsKept().x, float(SCENE_LIGHTS)));
#else
    writeColor(showSpecularSkipped(lightsKept().y, float(SCENE_LIGHTS)));
#endif
#if CUTOUT
    cutOut();
#endif
#if COUNTS_INTERPOLATED
    if (fragColor.a > 0.5) {
        discard;
    }
#endif
}
