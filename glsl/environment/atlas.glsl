#ifndef SHADELAB_ENVIRONMENT_ATLAS
#define SHADELAB_ENVIRONMENT_ATLAS
#include "../core/math.glsl"
// An environment is one texture of half floats, with a linear filter and no mipmaps. From left to right it
// holds octahedral maps of the light. Level k is prefiltered for GGX with alpha = 2^-k, and has 8 * 2^k texels
// a side, but at least 32. The last level is not filtered. Two tables lie above the first three levels.
#ifndef readEnvironment
vec3 readEnvironment(float x, float y);  // in texels
#endif

// From the world into a map that is turned about Y by the angle with this cosine and sine.
vec3 intoEnvironment(vec3 v, vec2 turn) {
    return vec3(turn.x * v.x - turn.y * v.z, v.y, turn.y * v.x + turn.x * v.z);
}

// From 0 to 1, with +Y at the centre. The direction may have any length. Cigolle et al. 2014.
vec2 octahedralPoint(vec3 v) {
    float scale = 0.5 / max(abs(v.x) + abs(v.y) + abs(v.z), 1e-20);
    float fold = max(-v.y, 0.0);
    return vec2(0.5 + scale * (v.x + fold * (2.0 * step(0.0, v.x) - 1.0)),
                0.5 + scale * (v.z + fold * (2.0 * step(0.0, v.z) - 1.0)));
}

// A map's edges lie on the centres of its outer texels, so filtering needs no border.
vec3 readEnvironmentLevel(vec2 point, float level) {
    float side = max(floor(8.0 * exp2(level) + 0.5), 32.0);
    float left = side + 32.0 * min(level, 2.0) - 32.0;
    return readEnvironment(left + 0.5 + point.x * (side - 1.0), 0.5 + point.y * (side - 1.0));
}

// The mean radiance in a GGX lobe about a direction.
vec3 prefilteredRadiance(vec3 direction, float alpha, float lastLevel) {
    float sharpest = exp2(1.0 - lastLevel);
    float level = saturate(1.0 - alpha / sharpest) - log2(clamp(alpha, sharpest, 1.0));
    float rougher = clamp(floor(level), 0.0, lastLevel - 1.0);
    vec2 point = octahedralPoint(direction);
    return mix(readEnvironmentLevel(point, rougher), readEnvironmentLevel(point, rougher + 1.0), level - rougher);
}
#endif
