vec3 radianceFrom(vec3 direction) {
    return readEnvironmentLevel(octahedralPoint(intoEnvironment(direction, environmentTurn)), environmentLastLevel);
}

vec3 reflectedFrom(Surface s, vec3 L) {
    setLightDirection(s, L);
#if !ADDS_SPECULAR
    return diffuseTerm(s, L);
#elif !ADDS_DIFFUSE
    return specularTerm(s, L);
#else
    return reflectance(s, L);
#endif
}

float lobeAlpha(Surface s) {
#if LOBE_GGX
    return alphaOfGgx(s);
#elif LOBE_MICROFACET
    return alphaOfBeckmann(s);
#elif LOBE_HALF
    return alphaOfBlinn(s);
#elif LOBE_MIRROR
    return alphaOfPhong(s);
#elif READS_ROUGHNESS
    return alphaOfGgx(s);
#else
    return 0.02;
#endif
}

#if SAMPLES_ENVIRONMENT
vec3 reflectedEnvironment(Surface s) {
    vec3 V = aboveSurface(s.V, s.N);
    float alpha = lobeAlpha(s);
    float otherAlpha = 0.15;  // the model's lobe may have any width, so two take turns
    vec3 sum = vec3(0.0);
    for (int i = 0; i < MAP_SAMPLES + LOBE_SAMPLES; ++i) {
        vec3 L;
        if (i < MAP_SAMPLES) {
            L = intoEnvironment(mapSample(i), environmentTurn * vec2(1.0, -1.0));
#if SAMPLES_LOBE && LOBE_UNKNOWN
        } else {
            L = lobeSample(s.N, V, (i & 1) == 0 ? alpha : otherAlpha, i - MAP_SAMPLES, LOBE_SAMPLES);
#elif SAMPLES_LOBE
        } else {
            L = lobeSample(s.N, V, alpha, i - MAP_SAMPLES, LOBE_SAMPLES);
#endif
        }
        vec3 radiance = radianceFrom(L);
        float density = float(MAP_SAMPLES) * mapDensity(radiance, environmentMeanLuminance);
#if SAMPLES_LOBE && LOBE_UNKNOWN
        density += float(LOBE_SAMPLES / 2) * (lobeDensity(s.N, V, L, alpha) + lobeDensity(s.N, V, L, otherAlpha));
#elif SAMPLES_LOBE
        density += float(LOBE_SAMPLES) * lobeDensity(s.N, V, L, alpha);
#endif
        sum += reflectedFrom(s, L) * (radiance / density);
    }
#if BRDF
    return sum;
#else
    return sum / PI;  // reflectance() is pi times the BRDF
#endif
}
#else
vec3 reflectedEnvironment(Surface s) {
    vec3 irradiance = environmentIrradiance(intoEnvironment(s.N, environmentTurn), environmentHarmonics,
                                            environmentSunDirections, environmentSunColors);
#if MEASURES_ALBEDO
    vec3 albedo = vec3(0.0);
    for (int i = 0; i < 8; ++i) {
        albedo += reflectedFrom(s, matteDirection(s.N, i)) * matteWeight(i);
    }
    return albedo * irradiance;
#else
    float NoV = saturate(dot(s.N, s.V));
    float alpha = lobeAlpha(s);
#if ANALYTIC_ENVIRONMENT
    vec3 terms = ggxTermsFit(NoV, sqrt(alpha));
#else
    vec3 terms = ggxTermsTable(NoV, sqrt(alpha));
#endif
#if !ADDS_DIFFUSE
    vec3 color = vec3(0.0);
#elif LOBE_GGX
    vec3 color = diffuseAlbedoOfGgx(s, terms) * irradiance;
#else
    vec3 color = s.diffuse * irradiance;
#endif
#if LOBE_GGX
    vec3 albedo = albedoOfGgx(s, terms);
#elif LOBE_MICROFACET
    vec3 albedo = albedoOfBeckmann(s, terms);
#elif LOBE_HALF
    vec3 albedo = albedoOfBlinn(s, NoV);
#elif LOBE_MIRROR
    vec3 albedo = albedoOfPhong(s, NoV);
#endif
#if HAS_HIGHLIGHT && ADDS_SPECULAR
    vec3 direction = intoEnvironment(lobeDirection(s, alpha), environmentTurn);
    color += albedo * prefilteredRadiance(direction, alpha, environmentLastLevel);
#endif
    return color;
#endif
}
#endif

vec3 addEnvironment(Surface s) {
#if TANGENT_SPACE
    mat3 frame = mat3(unit(facingSide(vTangent)), unit(facingSide(vBitangent)), unit(facingSide(vNormal)));
    s.N = unit(frame * s.N);
    s.V = viewerFrom(s.position);
#endif
#if TANGENT_SPACE && READS_TANGENTS
    setTangents(s, frame[0], frame[1]);
#endif
#if OCCLUSION_MAP
    return reflectedEnvironment(s) * (environmentScale * occlusion());
#else
    return reflectedEnvironment(s) * environmentScale;
#endif
}
