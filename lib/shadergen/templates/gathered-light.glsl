// One of the lights into which gather.glsl merges the point lights. Its direction is a weighted mean of unit
// vectors, and the length of that keeps diffuse light right however widely they are spread.
vec3 addGatheredLight(Surface s, vec3 direction, vec3 color) {
    float squared = max(dot(direction, direction), 1e-12);
    float inverse = inversesqrt(squared);
    vec3 L = direction * inverse;
    setLightDirection(s, L);
    return color * (squared * inverse) * SHOWN_TERM(s, L);
}

vec3 ofThisSide(vec3 front, vec3 back) {
    return gl_FrontFacing ? front : back;
}
