// A matte surface. Lambert 1760.

vec3 diffuseTerm(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTerm(Surface s, vec3 L) {
    return vec3(0.0);
}

vec3 reflectance(Surface s, vec3 L) {
    return diffuseTerm(s, L) + specularTerm(s, L);
}
