vec3 ADD_LIGHT(Shading p, int i) {
    Surface s = p.surface;
    Incidence light = INCIDENCE(lights[i], s.position);
#if TANGENT_SPACE
    vec3 L = quantize(tangentToLight(i));
#else
    vec3 L = quantize(light.L);
#endif
#if BAKING
    s.V = s.H = s.highlightL = L;  // baked light cannot depend on the viewer
#elif READS_H && TANGENT_SPACE
    s.H = quantize(tangentHalfway(i));
#elif READS_H && CONSTANT_H
    s.H = quantize(lights[i].position);
#elif READS_H
    s.H = quantize(unit(light.L + s.V));
#endif
#if MOVES_HIGHLIGHT && TANGENT_SPACE
    s.highlightL = quantize(tangentHalfway(i));
#elif MOVES_HIGHLIGHT
    s.highlightL = quantize(highlightOrigin(lights[i], s.position, light.L, s.V));
#elif READS_HIGHLIGHT_L && !BAKING
    s.highlightL = L;
#endif
    vec3 color = lights[i].color;
#if BUMPED
    color *= selfShadow(dot(p.smoothN, L));
#endif
#if SHADOWED
    color *= visibilityOf(i);
#endif
#if SPLITS_TINT
    Surface black = s;
    black.diffuse = vec3(0.0);
    untinted += quantizeColor(light.strength * color * TERM(black, L));
#endif
#if AMBIENT && !HIGHLIGHT_ONLY
    color = quantizeColor(light.strength * (p.ambient * lights[i].ambient + color * TERM(s, L)));
#else
    color = quantizeColor(light.strength * color * TERM(s, L));
#endif
#if LATTICE && POINT_LIGHT
    notePointLight(s, lights[i]);
#elif LATTICE
    noteAnyLight(s, lights[i], light.L, color);
#endif
    return color;
}
