#ifndef SHADELAB_NORMALIZE_CUBE
#define SHADELAB_NORMALIZE_CUBE
#ifndef readNormalCube
vec3 readNormalCube(vec3 v);  // yours to define
#endif
// Looks the unit vector up in a cube map that holds it packed into [0, 1]. Schroecker, section 4.2.2.
// With faces of 64 texels, within 0.009 of exact at 8 bits and 0.004 at 16.
vec3 normalizeCube(vec3 v) {
    // The zero vector selects no face.
    return readNormalCube(v + vec3(0.0, 0.0, 1e-20)) * 2.0 - vec3(1.0);
}
#endif
