// Points past the edge of the picture are not used, since many shaders give NaN there.
vec4 tuned_pointAt(ivec2 point) {
    ivec2 last = max(tuned_size() - 1 - tuned_step / 2, 0) / tuned_step;
    return texelFetch(LATTICE, clamp(point, ivec2(0), last), 0);
}

// Scales the lattice up.
void mainImage(out vec4 color, in vec2 fragCoord) {
    vec2 place = fragCoord / float(tuned_step) - 0.5;
    ivec2 first = ivec2(floor(place));
    vec2 t = fract(place);
    color = mix(mix(tuned_pointAt(first), tuned_pointAt(first + ivec2(1, 0)), t.x),
                mix(tuned_pointAt(first + ivec2(0, 1)), tuned_pointAt(first + 1), t.x), t.y);
}
