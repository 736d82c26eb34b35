vec3 bumpedNormal() {
    vec3 n = unpackNormal(readNormalMap().rgb, normalScale);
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
#if NORMAL_MAP
    Shading p = shadingAt(vPosition, bumpedNormal());
    p.smoothN = smoothN;
#else
    Shading p = shadingAt(vPosition, smoothN);
#endif
#if READS_V && TANGENT_SPACE
    p.surface.V = quantize(tangentToViewer());
#endif
#if READS_TANGENTS && TANGENT_SPACE
    setTangents(p.surface, vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0));
#elif READS_TANGENTS && HAS_TANGENTS
    setTangents(p.surface, facingSide(vTangent), facingSide(vBitangent));
#endif
    p.surface.uv = vUv;
#if METALLIC_ROUGHNESS_MAP
    applyMetallicRoughnessMap(p.surface);
#endif
#if OCCLUSION_MAP
    p.ambient *= occlusion();
#endif
#if CULLS
    p.lightList = LightList(vLightList, vPointCounts, vOtherCounts);
#endif
    return p;
}
