layout(location = 0) in vec3 aPosition;  // in object space
layout(location = 1) in vec3 aNormal;    // in object space
layout(location = 2) in vec2 aUv;        // (0, 0) is the bottom left of an image
layout(location = 3) in vec2 aSecondUv;  // for maps that ask for it
layout(location = 4) in vec4 aTangent;   // MikkTSpace: the bitangent is w * cross(normal, xyz)
layout(location = 5) in vec4 aColor;     // linear
layout(location = 6) in uint aCluster;   // the number of the vertex's cluster in its mesh
#if FLAT
layout(location = 7) in vec3 aFaceCenter;  // of the one triangle that ends with this vertex
layout(location = 8) in vec3 aFaceNormal;  // of the same triangle
#else
layout(location = 7) in vec3 aNextPosition;       // triangles share no vertices; this is the corner after
layout(location = 8) in vec3 aNextNormal;         // of the corner after
layout(location = 9) in vec4 aNextTangent;        // of the corner after
layout(location = 10) in vec3 aPreviousPosition;  // of the corner before
layout(location = 11) in vec3 aPreviousNormal;    // of the corner before
layout(location = 12) in vec4 aPreviousTangent;   // of the corner before
#endif
layout(location = 13) in vec3 aBaked;         // what the bake pass wrote to bakedFront
layout(location = 14) in vec3 aBakedBack;     // what it wrote to bakedBack
layout(location = 15) in uvec4 aLightsSeen;   // bit i is set if light i reaches the vertex

vec3 worldPosition(vec3 position) {
    return (worldFromObject * vec4(position, 1.0)).xyz;
}

vec3 worldNormal(vec3 normal) {
    return unit(normalMatrix * normal);
}

// The columns are T, B and N.
mat3 worldFrame(vec3 normal, vec4 tangent) {
    vec3 N = worldNormal(normal);
    vec3 T = unit(mat3(worldFromObject) * tangent.xyz);
    return mat3(T, cross(N, T) * (tangent.w * handedness), N);
}

float visibilityOf(int light) {
    return float((aLightsSeen[light >> 5] >> uint(light & 31)) & 1u);
}

uniform int firstLightList;  // the address of the list of this mesh's first cluster

int lightListOfCluster() {
    return firstLightList + int(aCluster) * (LIGHT_COUNT + 2);
}
