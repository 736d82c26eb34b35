#if FROZEN
vec3 ADD_LIGHT(Shading p, int i, Light frozen) {
#else
vec3 ADD_LIGHT(Shading p, int i) {
#endif
    Surface s = p.surface;
    Incidence light = INCIDENCE(THIS_LIGHT, s.position);
#if TANGENT_SPACE
    vec3 L = quantize(tangentToLight(i));
#else
    vec3 L = quantize(light.L);
#endif
#if BAKING
    s.V = L;  // baked light cannot depend on the viewer
    s.H = L;
#elif TANGENT_SPACE
    s.H = quantize(tangentHalfway(i));
#elif CONSTANT_H
    s.H = quantize(THIS_LIGHT.position);
#else
    s.H = quantize(unit(light.L + s.V));
#endif
#if MOVES_HIGHLIGHT && TANGENT_SPACE
    s.highlightL = quantize(tangentHalfway(i));
#elif MOVES_HIGHLIGHT
    s.highlightL = quantize(highlightOrigin(THIS_LIGHT, s.position, light.L, s.V));
#else
    s.highlightL = L;
#endif
    vec3 color = THIS_LIGHT.color;
#if NORMAL_MAP
    color *= selfShadow(dot(p.smoothN, L));
#endif
#if SHADOWED
    color *= visibilityOf(i);
#endif
#if SHARES && POINT_LIGHT
    irradiance.xyz += L * (light.strength * brightness(color) * facing(s.N, L));
#endif
#if SHARES && POINT_LIGHT && AMBIENT
    irradiance.w += light.strength * brightness(THIS_LIGHT.ambient);
#endif
#if SEPARATE_SPECULAR || ((SHARES || (GATHERS && TINTED)) && POINT_LIGHT)
    specularLight += quantizeColor(light.strength * color * TERM(untinted(s), L));
#endif
#if AMBIENT && !HIGHLIGHT_ONLY
    color = quantizeColor(light.strength * (p.ambient * THIS_LIGHT.ambient + color * TERM(s, L)));
#else
    color = quantizeColor(light.strength * color * TERM(s, L));
#endif
#if LATTICE && POINT_LIGHT
    limitReachByPointLight(s, THIS_LIGHT);
#elif LATTICE
    limitReachByAnyLight(s, THIS_LIGHT, light.L, color);
#endif
    return color;
}
