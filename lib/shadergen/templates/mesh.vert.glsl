// Takes L, H and V into the tangent frame of one corner. Schroecker, section 4.3.
void toTangentFrame(int corner, vec3 position, mat3 frame) {
    vec3 V = viewerFrom(position);
    vToViewer[corner] = unit(V * frame);
    for (int i = 0; i < LIGHT_COUNT; ++i) {
        vec3 L = unit(toAnyLight(lights[i], position));
        int slot = CORNER_COUNT * i + corner;
        vToLight[slot] = unit(L * frame);
#if MOVES_HIGHLIGHT
        vHalfway[slot] = unit(highlightOrigin(lights[i], position, L, V) * frame);
#else
        vHalfway[slot] = unit((L + V) * frame);
#endif
    }
}

#if GATHERS
#include "gather.glsl"
#endif

void main() {
    gl_Position = clipFromObject * vec4(aPosition, 1.0);
#include "pass-through.glsl"
    vPosition = worldPosition(aPosition);
    mat3 frame = worldFrame(aNormal, aTangent);
#if MERGES_POINT_LIGHTS
    // Vertices that were added along an edge have blended vectors, whose lengths must be kept.
    vNormal = worldNormal(aNormal) * length(aNormal);
    vTangent = frame[0] * length(aTangent.xyz);
    vBitangent = frame[1] * (length(aNormal) * length(aTangent.xyz));
#else
    vNormal = worldNormal(aNormal);
    vTangent = frame[0];
    vBitangent = frame[1];
#endif
    vWeights = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
#if SPHERICAL
    vCornerNormals[0] = worldNormal(aNextNormal);  // flat values come from the last corner, so next is first
    vCornerNormals[1] = worldNormal(aPreviousNormal);
    vCornerNormals[2] = worldNormal(aNormal);
#endif
#if TANGENT_SPACE && SPHERICAL
    // Flat values come from a triangle's last corner, whose next corner is the first.
    toTangentFrame(0, worldPosition(aNextPosition), worldFrame(aNextNormal, aNextTangent));
    toTangentFrame(1, worldPosition(aPreviousPosition), worldFrame(aPreviousNormal, aPreviousTangent));
    toTangentFrame(2, worldPosition(aPosition), worldFrame(aNormal, aTangent));
#elif TANGENT_SPACE
    toTangentFrame(0, worldPosition(aPosition), worldFrame(aNormal, aTangent));
#endif
#if GATHERS && TWO_SIDED
    gatherOnSidesInView();
#elif GATHERS
    gatherLights(0);
#endif
    vBaked = aBaked;
    vBakedBack = aBakedBack;
#if SHADOWED
    for (int i = 0; i < LIGHT_COUNT; i += 4) {
        vVisibility[i / 4] =
            vec4(visibilityOf(i), visibilityOf(i + 1), visibilityOf(i + 2), visibilityOf(i + 3));
    }
#endif
}
