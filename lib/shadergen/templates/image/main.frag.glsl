
void main() {
#if BUFFER
    shadelab_fragColor = shadelab_shade();
#elif LATTICE
    // As the picture would store it, since that is what is interpolated.
    vec3 color = shadelab_shade().rgb;
    shadelab_fragColor = vec4(mix(clamp(color, 0.0, 1.0), vec3(0.0), isnan(color)), 1.0);
#else
    shadelab_fragColor = vec4(shadelab_shade().rgb, 1.0);
#endif
#if RECORDS
    shadelab_recorded = shadelab_record;
#endif
}
