vec3 ADD_LIGHT(Shading p, int i) {
    Surface s = p.surface;
    Incidence light = INCIDENCE(lights[i], s.position);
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
    s.H = quantize(lights[i].position);
#else
    s.H = quantize(unit(light.L + s.V));
#endif
#if MOVES_HIGHLIGHT && TANGENT_SPACE
    s.highlightL = quantize(tangentHalfway(i));
#elif MOVES_HIGHLIGHT
    s.highlightL = quantize(highlightOrigin(lights[i], s.position, light.L, s.V));
#else
    s.highlightL = L;
#endif
    vec3 color = lights[i].color;
#if NORMAL_MAP
    color *= selfShadow(dot(p.smoothN, L));
#endif
#if SHADOWED
    color *= visibilityOf(i);
#endif
#if SEPARATE_SPECULAR
    specularLight += quantizeColor(light.strength * color * TERM(untinted(s), L));
#endif
#if AMBIENT && !HIGHLIGHT_ONLY
    color = quantizeColor(light.strength * (p.ambient * lights[i].ambient + color * TERM(s, L)));
#else
    color = quantizeColor(light.strength * color * TERM(s, L));
#endif
#if LATTICE && POINT_LIGHT
    limitReachByPointLight(s, lights[i]);
#elif LATTICE
    limitReachByAnyLight(s, lights[i], light.L, color);
#endif
    return color;
}
