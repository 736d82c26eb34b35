// A highlight about the half vector, with no normalizing factor. Blinn 1977.

vec3 diffuseTerm(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTerm(Surface s, vec3 L) {
    return s.specular * (facing(s.N, L) * specularPower(cosine(s.N, s.H), s.shininess));
}

vec3 reflectance(Surface s, vec3 L) {
    return diffuseTerm(s, L) + specularTerm(s, L);
}
