// A point being lit: the Surface that the model sees, and what only the loop over lights needs.
struct Shading {
    Surface surface;
    vec3 ambient;
#if NORMAL_MAP
    vec3 smoothN;  // before bump mapping
#endif
#if CULLS
    LightList lightList;
#endif
};

vec3 viewerFrom(vec3 position) {
#if INFINITE_VIEWER
    return toViewer;
#else
    return unit(eye - position);
#endif
}

// A point of the plain material.
Shading shadingAt(vec3 position, vec3 N) {
    Shading p;
    p.surface.position = position;
    p.surface.N = quantize(N);
#if !TANGENT_SPACE && !BAKING
    p.surface.V = quantize(viewerFrom(position));
#endif
#if NEEDS_ANY_TANGENT
    p.surface.T = anyTangent(N);
    p.surface.B = cross(N, p.surface.T);
#endif
    p.surface.uv = vec2(0.0);
#if !LATTICE
    p.surface.diffuse = materialDiffuse;
    p.surface.specular = materialSpecular;
    p.surface.shininess = SHININESS;
    p.surface.roughness = materialRoughness;
    p.surface.metallic = materialMetallic;
    p.ambient = materialAmbient;
#endif
    return p;
}

void tint(inout Shading p, vec3 color) {
    p.surface.diffuse *= color;
    p.ambient *= color;
#if TINTS_HIGHLIGHT
    p.surface.specular *= mix(vec3(1.0), color, p.surface.metallic);
#endif
}

// The surface as a black texture would leave it.
Surface untinted(Surface s) {
    s.diffuse = vec3(0.0);
#if TINTS_HIGHLIGHT
    s.specular *= 1.0 - s.metallic;
#endif
    return s;
}

// For light that has only a direction: a sample of the environment, or gathered lights.
void setLightDirection(inout Surface s, vec3 L) {
    s.H = unit(L + s.V);
#if MOVES_HIGHLIGHT
    s.highlightL = s.H;
#else
    s.highlightL = L;
#endif
}

float occlusion() {
    return mix(1.0, readOcclusionMap().r, occlusionStrength);
}

void applyMetallicRoughnessMap(inout Surface s) {
    vec3 texel = readMetallicRoughnessMap().rgb;
    s.roughness *= texel.g;
    s.metallic *= texel.b;
}

// An interpolated tangent is no longer of unit length or across N, and degenerate UVs may leave none.
void setTangents(inout Surface s, vec3 T, vec3 B) {
    s.T = unit(T - s.N * dot(s.N, T) + anyTangent(s.N) * 1e-6);
    s.B = cross(s.N, s.T);
    s.B *= dot(s.B, B) < 0.0 ? -1.0 : 1.0;
}

float brightness(vec3 light) {
    return (light.r + light.g + light.b) * (1.0 / 3.0);
}

float lobeWidth(Surface s) {
#if LOBE_FAKE
    return lobeWidthFake(p0, k0);
#elif LOBE_MICROFACET
    return lobeWidthMicrofacet(s.roughness);
#elif LOBE_HALF
    return lobeWidthBlinn(s.shininess);
#elif HAS_HIGHLIGHT
    // A user's lobe is taken to be no sharper than Phong's.
    return 0.5 * lobeWidthBlinn(s.shininess);
#else
    return 1.0;
#endif
}

// Of the light added so far, the part that a texture must not multiply: what a black surface would reflect.
vec3 specularLight = vec3(0.0);

Incidence directionalLight(Light light, vec3 position) {
    return fromDirection(light.axis);
}

Incidence positionalLight(Light light, vec3 toLight) {
#if RANGES
    Incidence incidence = fromPoint(toLight, light.attenuation);
    incidence.strength *= rangeFalloff(dot(toLight, toLight), light.inverseSquaredRange);
    return incidence;
#elif ATTENUATES
    return fromPoint(toLight, light.attenuation);
#else
    return Incidence(unit(toLight), 1.0);
#endif
}

Incidence pointLight(Light light, vec3 position) {
    return positionalLight(light, light.position - position);
}

Incidence applySpot(Incidence incidence, Light light) {
    incidence.strength *= spotCone(incidence.L, light.axis, light.cosCutoff);
#if SPOT_FALLOFF
    incidence.strength *= spotFalloff(incidence.L, light.axis, light.exponent);
#endif
    return incidence;
}

Incidence spotLight(Light light, vec3 position) {
    return applySpot(pointLight(light, position), light);
}

vec3 toAnyLight(Light light, vec3 position) {
    return light.positional > 0.5 ? light.position - position : -light.axis;
}

Incidence anyLight(Light light, vec3 position) {
    return applySpot(positionalLight(light, toAnyLight(light, position)), light);
}

// Toward the origin of a moving fake highlight.
vec3 highlightOrigin(Light light, vec3 position, vec3 L, vec3 V) {
#if INFINITE_VIEWER
    return unit(L + V);
#else
    return light.positional > 0.5 ? movingHighlight(light.position - position, eye - position) : unit(L + V);
#endif
}
