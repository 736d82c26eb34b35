vec4 tuned_pointAt(ivec2 point) {
    return texelFetch(LATTICE, clamp(point, ivec2(0), (tuned_size() - 1) / tuned_step), 0);
}

// Scales the lattice up.
void mainImage(out vec4 color, in vec2 fragCoord) {
    vec2 place = fragCoord / float(tuned_step) - 0.5;
    ivec2 first = ivec2(floor(place));
    vec2 t = fract(place);
    color = mix(mix(tuned_pointAt(first), tuned_pointAt(first + ivec2(1, 0)), t.x),
                mix(tuned_pointAt(first + ivec2(0, 1)), tuned_pointAt(first + 1), t.x), t.y);
}
