// A highlight about the mirror direction, with no normalizing factor. Phong 1975.

vec3 diffuseTerm(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTerm(Surface s, vec3 L) {
    vec3 R = 2.0 * dot(s.N, L) * s.N - L;
    return s.specular * (facing(s.N, L) * specularPower(cosine(R, s.V), s.shininess));
}

vec3 reflectance(Surface s, vec3 L) {
    return diffuseTerm(s, L) + specularTerm(s, L);
}
