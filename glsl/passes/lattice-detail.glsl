// What a lit point of the lattice learns about its surroundings; adaptive/reach.glsl explains the reach.
float reach = 1e6;
float spotSignature = 0.0;  // the same for points that the same spots hold
float lengthPerPixel;
float radiansPerPixel;

// `turn` is how fast the direction to the light changes, in radians a pixel.
float highlightReach(Surface s, float power, float turn) {
    float halfTurn = radiansPerPixel + 0.5 * (turn + lengthPerPixel / distance(eye, s.position));
    float peak = power * brightness(s.specular);
#if LOBE_FAKE
    return lobeReach(distance(s.N, s.highlightL), 0.2, peak, radiansPerPixel + turn, threshold);
#elif LOBE_MICROFACET
    float alpha = max(s.roughness * s.roughness, 2e-3);
    peak = max(peak, power * mix(0.04, 1.0, s.metallic)) / (4.0 * alpha * alpha);
    return lobeReach(distance(s.N, s.H), 0.71 * alpha, peak, halfTurn, threshold);
#elif LOBE_HALF
    return lobeReach(distance(s.N, s.H), inversesqrt(s.shininess + 1e-6), peak, halfTurn, threshold);
#else
    // An angle to the mirror direction is twice that to H. A user's lobe is taken to be no sharper.
    return lobeReach(distance(s.N, s.H), 0.5 * inversesqrt(s.shininess + 1e-6), peak, halfTurn, threshold);
#endif
}

void noteDetail(Surface s, Light light, Incidence incidence) {
    vec3 toLight = toAnyLight(light, s.position);
    float lightDistance = length(toLight);
    float turn = light.positional * lengthPerPixel / max(lightDistance, 1e-18);
    float power = brightness(light.color) * positionalLight(light, toLight).strength;

    float own = cosineReach(turn, threshold);
#if HAS_HIGHLIGHT
    own = min(own, highlightReach(s, power, turn));
#endif
#if SPOT_FALLOFF
    own = min(own, lobeReach(distance(-incidence.L, light.axis), inversesqrt(light.exponent + 1e-6), power,
                             turn, threshold));
#endif
#if SPOTS
    float cosAngle = -dot(incidence.L, light.axis);
    bool hasEdge = light.cosCutoff > -1.0 && power * facing(s.N, incidence.L) + brightness(light.ambient) > 1e-3;
    spotSignature += hasEdge && cosAngle >= light.cosCutoff ? light.tag : 0.0;
    float sinCutoff = sqrt(max(1.0 - light.cosCutoff * light.cosCutoff, 0.0));
    float clear = cutoffReach(cosAngle, light.cosCutoff, sinCutoff, lightDistance, lengthPerPixel);
    reach = hasEdge ? min(reach, clear) : reach;
    // Well outside its cone, a spot has nothing else to hide.
    own = light.cosCutoff > -1.0 && cosAngle < light.cosCutoff ? max(own, clear) : own;
#endif
    reach = min(reach, own);
}
