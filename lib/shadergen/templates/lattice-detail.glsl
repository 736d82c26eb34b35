// While a lattice point is lit, each light shortens its reach: the size of the largest cell around it in
// which no highlight or spot edge can fall between the samples. See adaptive/reach.glsl.
float reach = 1e6;
float cutoffLight = 0.0;  // what the spots that hold the point would add at their cutoffs
float surroundings;       // the brightness that the point would have had by interpolation
float lengthPerPixel;
float radiansPerPixel;

// A reach keeps the error to a quarter of what it is given. Coarse lattices keep it to half the threshold.
// The last need only bring a feature into view, since the test between neighbours takes over from there.
float tolerance() {
    return (nextSpacing > finestSpacing ? 2.0 : 4.0) * threshold;
}

// A lobe shows less on a bright surface than on a dark one, and a faint one does not show at all.
float visibleLobeReach(float offAxis, float width, float peak, float turn) {
    float shown = sqrt(surroundings + peak) - sqrt(surroundings);
    return shown > 0.5 * threshold ? lobeReach(offAxis, width, shown * shown, turn, tolerance()) : 1e6;
}

// `turn` is how fast the direction to the light changes, in radians a pixel.
float highlightReach(Surface s, float power, float turn) {
    float halfTurn = radiansPerPixel + 0.5 * (turn + lengthPerPixel / distance(eye, s.position));
    float peak = power * brightness(s.specular);
#if LOBE_MICROFACET
    float alpha = max(s.roughness * s.roughness, 2e-3);
    peak = max(peak, power * mix(0.04, 1.0, s.metallic)) / (4.0 * alpha * alpha);
#endif
#if LOBE_FAKE
    return visibleLobeReach(distance(s.N, s.highlightL), lobeWidth(s), peak, radiansPerPixel + turn);
#else
    return visibleLobeReach(distance(s.N, s.H), lobeWidth(s), peak, halfTurn);
#endif
}

float powerOf(Light light, vec3 toLight) {
    return brightness(light.color) * positionalLight(light, toLight).strength;
}

void limitReachByPointLight(Surface s, Light light) {
    vec3 toLight = light.position - s.position;
    float turn = lengthPerPixel * inversesqrt(max(dot(toLight, toLight), 1e-36));
    reach = min(reach, cosineReach(turn, tolerance()));
#if HAS_HIGHLIGHT
    reach = min(reach, highlightReach(s, powerOf(light, toLight), turn));
#endif
}

void limitReachByAnyLight(Surface s, Light light, vec3 L, vec3 added) {
    vec3 toLight = toAnyLight(light, s.position);
    float lightDistance = length(toLight);
    float turn = light.positional * lengthPerPixel / max(lightDistance, 1e-18);
    float power = powerOf(light, toLight);

    float own = cosineReach(turn, tolerance());
#if HAS_HIGHLIGHT
    own = min(own, highlightReach(s, power, turn));
#endif
    float cosAngle = -dot(L, light.axis);
    float atCutoff = light.cosCutoff > -1.0 ? 1.0 : 0.0;
#if SPOT_FALLOFF
    own = min(own, visibleLobeReach(distance(-L, light.axis), inversesqrt(light.exponent + 1e-6), power, turn));
    atCutoff *= pow(clamp(light.cosCutoff / max(cosAngle, 1e-6), 1e-6, 1.0), light.exponent);
#endif
#if SPOTS
    // The tags keep one spot's edge from cancelling another's.
    cutoffLight += brightness(added) * atCutoff * (0.5 + 0.5 * light.tag);
    float sinCutoff = sqrt(max(1.0 - light.cosCutoff * light.cosCutoff, 0.0));
    float clear = cutoffReach(cosAngle, light.cosCutoff, sinCutoff, lightDistance, lengthPerPixel);
    float shown = sqrt(surroundings + power * facing(s.N, L) + brightness(light.ambient)) - sqrt(surroundings);
    reach = light.cosCutoff > -1.0 && shown > 0.02 ? min(reach, clear) : reach;
    // Outside its cone a spot gives no light, so only its edge limits the reach.
    own = cosAngle < light.cosCutoff ? max(own, clear) : own;
#endif
    reach = min(reach, own);
}
