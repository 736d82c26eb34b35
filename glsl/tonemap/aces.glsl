#ifndef SHADELAB_TONEMAP_ACES
#define SHADELAB_TONEMAP_ACES
// Stephen Hill's fit to the ACES transforms for an sRGB display. Light is first divided by 0.6, as is usual in
// glTF viewers.
float acesCurve(float light) {
    float x = min(light / 0.6, 1e6);
    return (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.432951) + 0.238081);
}

vec3 tonemapAces(vec3 light) {
    vec3 wide = vec3(acesCurve(dot(light, vec3(0.59719, 0.35458, 0.04823))),
                     acesCurve(dot(light, vec3(0.07600, 0.90834, 0.01566))),
                     acesCurve(dot(light, vec3(0.02840, 0.13383, 0.83777))));
    return vec3(dot(wide, vec3(1.60475, -0.53108, -0.07367)), dot(wide, vec3(-0.10208, 1.10813, -0.00605)),
                dot(wide, vec3(-0.00327, -0.07276, 1.07602)));
}
#endif
