// The fake highlight without its arc cosine. Kotsarenko, Andrade and Ramos, equations 7 to 11.

uniform float p0 = 0.2;     // [0, 1]
uniform float k0 = 0.5;     // [0, 2]
uniform float gamma = 0.9;  // [0, 1]

vec3 diffuseTerm(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTerm(Surface s, vec3 L) {
    float NoL = cosine(s.N, s.highlightL);
    float adjusted = max(NoL - 0.5, 0.0) * (2.0 * gamma);
    return s.specular * (facing(s.N, L) * fastFakeHighlight(NoL, adjusted, p0, k0));
}

vec3 reflectance(Surface s, vec3 L) {
    return diffuseTerm(s, L) + specularTerm(s, L);
}
