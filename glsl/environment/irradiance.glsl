#ifndef SHADELAB_ENVIRONMENT_IRRADIANCE
#define SHADELAB_ENVIRONMENT_IRRADIANCE
// What a white matte surface reflects: nine spherical harmonics (Ramamoorthi and Hanrahan 2001), and three
// directional lights for the compact sources around which harmonics would ring.
vec3 environmentIrradiance(vec3 N, vec3 harmonics[9], vec3 sunDirections[3], vec3 sunColors[3]) {
    vec3 sum = harmonics[0] + harmonics[1] * N.x + harmonics[2] * N.y + harmonics[3] * N.z +
               harmonics[4] * (N.x * N.y) + harmonics[5] * (N.y * N.z) + harmonics[6] * (N.x * N.z) +
               harmonics[7] * (N.x * N.x - N.y * N.y) + harmonics[8] * (3.0 * N.z * N.z - 1.0);
    return vec3(max(sum.x, 0.0), max(sum.y, 0.0), max(sum.z, 0.0)) +
           sunColors[0] * max(dot(N, sunDirections[0]), 0.0) + sunColors[1] * max(dot(N, sunDirections[1]), 0.0) +
           sunColors[2] * max(dot(N, sunDirections[2]), 0.0);
}
#endif
