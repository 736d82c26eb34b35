#if USES_UV
    vUv = aUv;
#endif
#if PLACES_MAPS
    vSecondUv = aSecondUv;
#endif
#if VERTEX_COLORS
    vColor = aColor;
#endif
#if CULLS
    vLightList = lightListOfCluster();
#endif
