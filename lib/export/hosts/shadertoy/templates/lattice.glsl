// Runs the shader on the lattice.
void mainImage(out vec4 color, in vec2 fragCoord) {
    ivec2 point = ivec2(fragCoord);
    color = vec4(0.0);
    // Derivatives need whole quads.
    if (all(lessThanEqual(point, tuned_lastPoint() | 1))) {
#if ADAPTIVE
        color = tuned_shade(vec2(point * tuned_step) + 0.5, float(tuned_step));
#else
        color = tuned_shade(fragCoord * float(tuned_step), float(tuned_step));
#endif
    }
}
