// A test between samples misses whatever fits between them. So each lit point also works out its reach:
// the widest spacing at which no highlight or spot near it can hide. The risk is one over the reach.
float risk = 0.0;
float spotSignature = 0.0;
float lengthPerPixel;
float radiansPerPixel;

// A bell of this height and sharpness (1 / width^2), whose centre is `angle` away, with `rate` the most
// that a pixel changes that angle. It is safe if it is out of sight, or wide enough to interpolate.
float lobeRisk(float height, float sharpness, float angle, float rate) {
    float tolerance = 0.25 * threshold;
    float width = inversesqrt(sharpness + 1e-6);
    float outOfSight = 1.4 * (angle - 3.0 * width);
    float wideEnough = width * sqrt(8.0 * tolerance / max(height, 1e-6));
    return step(tolerance * 0.25, height) * rate / max(max(outOfSight, wideEnough), 1e-6);
}

float highlightRisk(Surface s, float power, float nearness) {
    float rate = radiansPerPixel + 0.5 * lengthPerPixel * (nearness + 1.0 / distance(eye, s.position));
    float height = power * brightness(s.specular);
#if LOBE_FAKE
    return lobeRisk(height, 32.0, distance(s.N, s.highlightL), radiansPerPixel + lengthPerPixel * nearness);
#elif LOBE_MICROFACET
    float alpha = max(s.roughness * s.roughness, 2e-3);
    float sharpness = 2.0 / (alpha * alpha);
    height = max(height, power * mix(0.04, 1.0, s.metallic)) * sharpness * 0.125;
    return lobeRisk(height, sharpness, distance(s.N, s.H), rate);
#elif LOBE_HALF
    return lobeRisk(height, s.shininess, distance(s.N, s.H), rate);
#else
    // An angle to the mirror direction is twice that to H. A user's lobe is taken to be no sharper.
    return lobeRisk(height, 4.0 * s.shininess, distance(s.N, s.H), rate);
#endif
}

void noteDetail(Surface s, Light light, Incidence incidence) {
    vec3 toLight = toAnyLight(light, s.position);
    float nearness = light.positional * inversesqrt(max(dot(toLight, toLight), 1e-36));
    float power = brightness(light.color) * positionalLight(light, toLight).strength;
    float NoL = dot(s.N, incidence.L);

    // A light close above the surface makes a pool about as wide as it is high.
    risk = max(risk, lobeRisk(power, 1.0, 0.0, lengthPerPixel * nearness));
#if HAS_HIGHLIGHT
    risk = max(risk, highlightRisk(s, power, nearness));
#endif
#if SPOTS
    float cosine = -dot(incidence.L, light.axis);
    float outside = light.cosCutoff - cosine;
    float shows = power * step(0.0, NoL) + brightness(light.ambient);
    // A cone is convex, so it can only bulge into a cell, and by no more than the second derivatives allow.
    float turn = lengthPerPixel * nearness;
    float bulge = sqrt(turn * (turn + radiansPerPixel) / max(4.0 * outside, 1e-12));
    risk = max(risk, step(1e-3, shows) * step(0.0, outside) * min(bulge, 1.0));
    // Points that different spots hold have a cutoff between them.
    spotSignature += step(1e-3, shows) * step(outside, 0.0) * step(-1.0, light.cosCutoff) * light.tag;
#endif
#if SPOT_FALLOFF
    risk = max(risk, lobeRisk(power, light.exponent, distance(-incidence.L, light.axis), turn));
#endif
}
