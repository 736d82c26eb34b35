#ifndef SHADELAB_CORE_LAYERS
#define SHADELAB_CORE_LAYERS
#include "surface.glsl"
// What glTF puts over and under a material, for a refractive index of 1.5.

// The share of a surface that a whole clear coat hides. KHR_materials_clearcoat.
float coatReflectance(Surface s) {
    return fresnel(vec3(0.04), saturate(dot(s.N, s.V))).x;
}

// The share of the diffuse colour that passes through instead. KHR_materials_transmission.
float transmittedShare(Surface s, float transmission) {
    return transmission * (1.0 - s.metallic);
}

// What multiplies the light behind a thin sheet.
vec3 transmittance(Surface s, float share) {
    return s.diffuse * (share * (1.0 - coatReflectance(s)));
}
#endif
