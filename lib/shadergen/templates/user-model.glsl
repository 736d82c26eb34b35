#if BRDF
vec3 user_BRDF(vec3 L, vec3 V, vec3 N, vec3 T, vec3 B);

// A BRDF may divide by the cosines, so it is not trusted where the light is below the surface.
vec3 userReflectance(Surface s, vec3 L) {
    float NoL = dot(s.N, L);
    return NoL > 0.0 ? user_BRDF(L, s.V, s.N, s.T, s.B) * NoL : vec3(0.0);
}
#else
vec3 user_reflectance(Surface s, vec3 L);

vec3 userReflectance(Surface s, vec3 L) {
    return user_reflectance(s, L);
}
#endif

// One light's NaN would spoil the sum of all, and negative light would eat the others'.
vec3 reflectance(Surface s, vec3 L) {
    vec3 reflected = userReflectance(s, L);
    return min(mix(vec3(0.0), reflected, greaterThan(reflected, vec3(0.0))), vec3(1e18));
}

// What is left on a black surface.
vec3 specularTerm(Surface s, vec3 L) {
    s.diffuse = vec3(0.0);
    return reflectance(s, L);
}

vec3 diffuseTerm(Surface s, vec3 L) {
    return reflectance(s, L) - specularTerm(s, L);
}
