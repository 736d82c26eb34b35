// The shader at one pixel, where its neighbouring fragments are this many pixels apart.
vec4 tuned_call(vec2 tuned_pixel, float tuned_apart) {
#if FRAG_COORD || DERIVATIVES || MIPMAPS
    tuned_moved = tuned_pixel - vec2(gl_FragCoord);
    tuned_spacing = tuned_apart;
#endif
    vec4 tuned_color = vec4(0.0);
    tuned_mainImage(tuned_color, tuned_pixel);
    return tuned_color;
}
