// Light that arrives changes slowly, even where bumps make the light that leaves change at every pixel. So each
// vertex sorts the point lights by their azimuth into a few directions, and pixels are lit by those alone.
// The vertex is also lit exactly, and the difference is interpolated as a correction. That makes flat parts
// right, and brings in the ambient terms.
#include "vertex-shading.glsl"

// How much of a light, at this place over the tangent plane, goes to a direction. The overlap keeps a
// light that moves from jumping between two.
float affinity(vec2 over, int direction) {
    float angle = 2.0 * PI * float(direction) / float(DIRECTIONS);
    float near = 1.05 + dot(over, vec2(cos(angle), sin(angle))) * inversesqrt(dot(over, over) + 0.01);
    near *= near;
    near *= near;
    return near * near;
}

void gatherLights(int side) {
    Shading p = vertexShading(side == 0 ? 1.0 : -1.0);
    vec3 N = p.surface.N;
#if NORMAL_MAP
    p.smoothN = N;
#endif
#if METALLIC_ROUGHNESS_MAP
    // The texel under one vertex says little about those around it.
    p.surface.roughness = materialRoughness;
    p.surface.metallic = 0.0;
#endif
#if HAS_TANGENTS
    vec3 T = worldFrame(aNormal, aTangent)[0];
#else
    vec3 T = anyTangent(N);
#endif
    vec3 B = cross(N, T);
#if TINTED
    specularLight = vec3(0.0);
#endif
    vec3 error = addPointLights(p);
    vec3 blackError = specularLight;
#if HAS_DIRECTIONS
    vec3 colors[DIRECTIONS];
    vec3 sums[DIRECTIONS];
    for (int k = 0; k < DIRECTIONS; ++k) {
        colors[k] = vec3(1e-12);
        sums[k] = 3e-12 * N;
    }
    for (int i = 0; i < POINT_LIGHTS; ++i) {
        Incidence light = pointLight(lights[i], p.surface.position);
        vec2 over = vec2(dot(light.L, T), dot(light.L, B));
        float total = 0.0;
        for (int k = 0; k < DIRECTIONS; ++k) {
            total += affinity(over, k);
        }
        vec3 arriving = lights[i].color * (light.strength * selfShadowRamp(dot(N, light.L)) / total);
        for (int k = 0; k < DIRECTIONS; ++k) {
            vec3 share = arriving * affinity(over, k);
            colors[k] += share;
            sums[k] += light.L * dot(abs(share), vec3(1.0));
        }
    }
    for (int k = 0; k < DIRECTIONS; ++k) {
        vec3 direction = sums[k] / max(dot(abs(colors[k]), vec3(1.0)), 1e-12);
        vGatheredDirection[side * DIRECTIONS + k] = direction;
        vGatheredColor[side * DIRECTIONS + k] = colors[k];
        error -= addGatheredLight(p.surface, direction, colors[k]);
#if TINTED
        blackError -= addGatheredLight(untinted(p.surface), direction, colors[k]);
#endif
    }
#endif
#if TINTED
    vCorrection[side] = blackError;
    vTintedCorrection[side] = error - blackError;
#else
    vCorrection[side] = error;
#endif
}

// A side that faces well away from the eye is not seen at this vertex, nor on any but a very curved triangle.
void gatherOnSidesInView() {
    float front = dot(worldNormal(aNormal), unit(eye - worldPosition(aPosition)));
    for (int k = 0; k < 2; ++k) {
        vCorrection[k] = vec3(0.0);
#if TINTED
        vTintedCorrection[k] = vec3(0.0);
#endif
    }
#if HAS_DIRECTIONS
    for (int k = 0; k < 2 * DIRECTIONS; ++k) {
        vGatheredColor[k] = vec3(0.0);
        vGatheredDirection[k] = vec3(0.0);
    }
#endif
    if (front > -0.6) {
        gatherLights(0);
    }
    if (front < 0.6) {
        gatherLights(1);
    }
}
