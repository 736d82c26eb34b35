#ifndef SHADELAB_TONEMAP_NEUTRAL
#define SHADELAB_TONEMAP_NEUTRAL
// Khronos PBR Neutral. It takes away a dielectric's reflection of white light, keeps colours up to 0.76 as they
// are, and brings brighter ones toward white.
vec3 tonemapNeutral(vec3 light) {
    float darkest = clamp(min(light.x, min(light.y, light.z)), 0.0, 0.08);
    vec3 color = light - vec3(darkest - 6.25 * darkest * darkest);
    float peak = max(max(color.x, 0.76), max(color.y, color.z));
    float compressed = 1.0 - 0.0576 / (peak - 0.52);
    float saturation = 1.0 / (1.0 + 0.15 * (peak - compressed));
    return mix(vec3(compressed), color * (compressed / peak), saturation);
}
#endif
