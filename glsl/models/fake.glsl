// Diffuse light and a highlight from one angle, that between N and L.
// Kotsarenko, Andrade and Ramos, equations 1 to 6. The highlight faces the light, not the viewer.

uniform float p0 = 0.2;  // [0, 1]
uniform float k0 = 0.5;  // [0, 2]

vec3 diffuseTerm(Surface s, vec3 L) {
    return s.diffuse * saturate(1.0 - acos(cosine(s.N, L)) * (2.0 / PI));
}

vec3 specularTerm(Surface s, vec3 L) {
    float alpha = acos(cosine(s.N, s.highlightL));
    return s.specular * (facing(s.N, L) * fakeHighlight(alpha, p0, k0));
}

vec3 reflectance(Surface s, vec3 L) {
    return diffuseTerm(s, L) + specularTerm(s, L);
}
