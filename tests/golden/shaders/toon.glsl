uniform float bands = 3.0;  // [1, 8]

vec3 reflectance(Surface s, vec3 L) {
    float light = bands * max(dot(s.N, L), 0.0);
    // A soft edge between bands, so that no pixel hangs on the last bit of the cosine.
    return s.diffuse * (floor(light) + smoothstep(0.0, 0.15, fract(light))) / bands;
}
