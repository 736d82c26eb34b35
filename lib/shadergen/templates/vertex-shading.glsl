// The point that a vertex lights. `side` is 1 for the front of the surface and -1 for the back.
Shading vertexShading(float side) {
#if FLAT
    vec3 position = worldPosition(aFaceCenter);
    Shading p = shadingAt(position, side * worldNormal(aFaceNormal));
#else
    vec3 position = worldPosition(aPosition);
    Shading p = shadingAt(position, side * worldNormal(aNormal));
#endif
#if READS_TANGENTS && HAS_TANGENTS
    mat3 frame = side * worldFrame(aNormal, aTangent);
    setTangents(p.surface, frame[0], frame[1]);
#endif
    p.surface.uv = aUv;
#if METALLIC_ROUGHNESS_MAP
    applyMetallicRoughnessMap(p.surface);
#endif
#if OCCLUSION_MAP
    p.ambient *= occlusion();
#endif
#if CULLS
    p.lightList = lightListAt(lightListOfCluster());
#endif
    return p;
}
