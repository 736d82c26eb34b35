// Beckmann facets in V-shaped grooves. Cook and Torrance 1981, with the Fresnel term of Schlick 1994.
// The roughness is the facets' RMS slope, and the specular colour their reflectance head on.
// Scaled by pi, as every model here is: a white matte surface that faces a light returns its colour.

vec3 diffuseTerm(Surface s, vec3 L) {
    return s.diffuse * cosine(s.N, L);
}

vec3 specularTerm(Surface s, vec3 L) {
    // The floors keep grazing angles and mirror-smooth surfaces finite.
    float NoL = cosine(s.N, L);
    float NoV = max(cosine(s.N, s.V), 1e-4);
    float NoH = max(cosine(s.N, s.H), 1e-4);
    float VoH = max(cosine(s.V, s.H), 1e-4);
    float m2 = max(s.roughness * s.roughness, 1e-4);
    float NoH2 = NoH * NoH;
    float piD = exp((NoH2 - 1.0) / (NoH2 * m2)) / (m2 * NoH2 * NoH2);
    float G = min(1.0, 2.0 * NoH * min(NoV, NoL) / VoH);
    return fresnel(s.specular, VoH) * (piD * G / (4.0 * NoV));
}

vec3 reflectance(Surface s, vec3 L) {
    return diffuseTerm(s, L) + specularTerm(s, L);
}
