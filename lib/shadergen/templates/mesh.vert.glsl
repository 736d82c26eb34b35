// Takes L, H and V into the tangent frame of one corner. Schroecker, section 4.3.
void toTangentFrame(int corner, vec3 position, mat3 frame) {
    vec3 V = viewerFrom(position);
#if READS_V
    vToViewer[corner] = unit(V * frame);
#endif
    for (int i = 0; i < LIGHT_COUNT; ++i) {
        vec3 L = unit(toAnyLight(lights[i], position));
#if SPHERICAL
        int slot = 3 * i + corner;
#else
        int slot = i;
#endif
        vToLight[slot] = unit(L * frame);
#if MOVES_HIGHLIGHT
        vHalfway[slot] = unit(highlightOrigin(lights[i], position, L, V) * frame);
#elif READS_H
        vHalfway[slot] = unit((L + V) * frame);
#endif
    }
}

void main() {
    gl_Position = clipFromObject * vec4(aPosition, 1.0);
#include "passes/pass-through.glsl"
#if INTERPOLATES_NORMAL || TANGENT_SPACE
    vPosition = worldPosition(aPosition);
#endif
#if INTERPOLATES_NORMAL
    vNormal = worldNormal(aNormal);
#endif
#if INTERPOLATES_TANGENTS
    mat3 frame = worldFrame(aNormal, aTangent);
    vTangent = frame[0];
    vBitangent = frame[1];
#endif
#if CORNERS
    vWeights = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
#endif
#if SPHERICAL && INTERPOLATES_NORMAL
    // Flat values come from a triangle's last corner, whose next corner is the first.
    vCornerNormals[0] = worldNormal(aNextNormal);
    vCornerNormals[1] = worldNormal(aPreviousNormal);
    vCornerNormals[2] = vNormal;
#endif
#if TANGENT_SPACE && SPHERICAL
    // Flat values come from a triangle's last corner, whose next corner is the first.
    toTangentFrame(0, worldPosition(aNextPosition), worldFrame(aNextNormal, aNextTangent));
    toTangentFrame(1, worldPosition(aPreviousPosition), worldFrame(aPreviousNormal, aPreviousTangent));
    toTangentFrame(2, vPosition, worldFrame(aNormal, aTangent));
#elif TANGENT_SPACE
    toTangentFrame(0, vPosition, worldFrame(aNormal, aTangent));
#endif
#if BAKED
    vBaked = aBaked;
#endif
#if BAKED && TWO_SIDED
    vBakedBack = aBakedBack;
#endif
#if SHADOWED
    for (int i = 0; i < LIGHT_COUNT; i += 4) {
        vVisibility[i / 4] =
            vec4(visibilityOf(i), visibilityOf(i + 1), visibilityOf(i + 2), visibilityOf(i + 3));
    }
#endif
}
