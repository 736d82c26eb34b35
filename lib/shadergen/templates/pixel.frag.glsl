#include "pixel-shading.glsl"

layout(location = 1) out vec4 recorded;

// The coat reflects as a white metal does, and Fresnel's factor mixes it with what lies under it.
vec3 underClearcoat(vec3 color, Shading p) {
#if NORMAL_MAP
    p.surface.N = p.smoothN;
#endif
    p.surface.diffuse = vec3(1.0);
    p.surface.metallic = 1.0;
    p.surface.roughness = materialClearcoatRoughness;
#if CLEARCOAT_ROUGHNESS_MAP
    p.surface.roughness *= readClearcoatRoughnessMap().g;
#endif
    p.ambient = vec3(0.0);
    vec3 coat = addLights(p);
#if ENVIRONMENT
    coat += addEnvironment(p.surface);
#endif
    float share = materialClearcoat * coatReflectance(p.surface);
#if CLEARCOAT_MAP
    share *= readClearcoatMap().r;
#endif
    return mix(color, coat, share);
}

void main() {
    Shading p = pixelShading();
#if TINTED
    vec3 tintColor = readTint().rgb;
    tint(p, tintColor);
#endif
#if TRANSMISSION_MAP && TRANSMITS
    float share = transmittedShare(p.surface, materialTransmission * readTransmissionMap().r);
#elif TRANSMITS
    float share = transmittedShare(p.surface, materialTransmission);
#endif
#if TRANSMITS
    vec3 passing = transmittance(p.surface, share);
    tint(p, vec3(1.0 - share));
#endif
#if TRANSMITS && FILTERS && ES && !CUTOUT
    if (drawsFilter) {
        fragColor = vec4(1.0);
        letThrough(passing);
        return;
    }
#endif
    vec3 color = addLights(p);
#if GATHERS && TINTED
    color += max(addGatheredLights(p.surface) + tintColor * tintedCorrection(), 0.0);
#elif GATHERS
    color += max(addGatheredLights(p.surface), 0.0);
#endif
#if ENVIRONMENT
    color += addEnvironment(p.surface);
#endif
    vec3 baked = OF_THIS_SIDE(vBaked, vBakedBack);
#if BAKED && TINTED
    color += tintColor * baked;
#elif BAKED
    color += baked;
#endif
#if EMITS
    color += emission();
#endif
#if COATED
    color = underClearcoat(color, p);
#endif
    writeColor(color);
#if TRANSMITS
    letThrough(passing);
#elif FADES
    letThrough(vec3(0.0));
#endif
#if RECORDS
    recorded = user_shadelab_record;
#endif
#if CUTOUT
    cutOut();
#endif
}
