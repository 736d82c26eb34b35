vec3 bumpedNormal() {
    vec3 n = unpackNormal(readNormalMap(), normalScale);
#if TANGENT_SPACE
    return n;
#elif EXACT_NORMALIZE
    // As MikkTSpace requires: the frame as it was interpolated, and one normalization at the end.
    return unit(facingSide(fromTangentSpace(n, vTangent, vBitangent, vNormal)));
#else
    return fromTangentSpace(n, restoreUnit(facingSide(vTangent)), restoreUnit(facingSide(vBitangent)),
                            smoothNormal());
#endif
}

// This pixel's point of the surface, without its tint.
Shading pixelShading() {
#if TANGENT_SPACE
    vec3 smoothN = vec3(0.0, 0.0, 1.0);
#else
    vec3 smoothN = smoothNormal();
#endif
#if !TANGENT_SPACE
    vec3 V = viewerFrom(vPosition);
#elif READS_V
    vec3 V = tangentToViewer();
#else
    vec3 V = smoothN;  // the model does not read it
#endif
#if BUMPED
    Shading p = shadingAt(vPosition, bumpedNormal(), V);
    p.smoothN = smoothN;
#else
    Shading p = shadingAt(vPosition, smoothN, V);
#endif
#if READS_TANGENTS && TANGENT_SPACE
    setTangents(p.surface, vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0));
#elif READS_TANGENTS && HAS_TANGENTS
    setTangents(p.surface, facingSide(vTangent), facingSide(vBitangent));
#endif
#if READS_UV
    p.surface.uv = vUv;
#endif
#if METALLIC_ROUGHNESS_MAP
    applyMetallicRoughnessMap(p.surface);
#endif
#if CULLS
    p.lightList = vLightList;
#endif
    return p;
}
