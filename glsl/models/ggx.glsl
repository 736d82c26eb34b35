// The metallic-roughness material of glTF 2.0, appendix B: GGX facets (Walter et al. 2007) with
// height-correlated Smith masking (Heitz 2014). The diffuse colour is the base colour.
// Scaled by pi, as every model here is: a white matte surface that faces a light returns its colour.

vec3 diffuseTerm(Surface s, vec3 L) {
    vec3 transmitted = vec3(1.0) - fresnel(vec3(0.04), cosine(s.V, s.H));
    return s.diffuse * transmitted * ((1.0 - s.metallic) * cosine(s.N, L));
}

vec3 specularTerm(Surface s, vec3 L) {
    // The floors keep grazing angles and mirror-smooth surfaces finite.
    float NoL = cosine(s.N, L);
    float NoV = max(cosine(s.N, s.V), 1e-4);
    float NoH = cosine(s.N, s.H);
    float alpha = max(s.roughness * s.roughness, 2e-3);
    float a2 = alpha * alpha;
    float spread = (1.0 - NoH * NoH) + NoH * NoH * a2;
    float piD = a2 / (spread * spread);
    float masking = NoL * sqrt(a2 + (1.0 - a2) * NoV * NoV) + NoV * sqrt(a2 + (1.0 - a2) * NoL * NoL);
    vec3 F0 = mix(vec3(0.04), s.diffuse, s.metallic);
    return fresnel(F0, cosine(s.V, s.H)) * (piD * 0.5 * NoL / masking);
}

vec3 reflectance(Surface s, vec3 L) {
    return diffuseTerm(s, L) + specularTerm(s, L);
}
