
void main() {
    vec4 color = shadelab_shade();
#if RECORDS && MESHES && !BUFFER
    color.a = color.a > 1.0 / 255.0 ? color.a : 1.0 / 255.0;  // 0 is for the pixels that no mesh covers
#elif !BUFFER && !RECORDS && !ALPHA && OPAQUE
    color.a = 1.0;
#elif !BUFFER && !RECORDS && !ALPHA
    // This is 1, but no compiler can tell. So the work that feeds alpha is still done, and timed.
    color.a = color.a > 2.0 * gl_FragCoord.x ? color.a : 2.0 * gl_FragCoord.x;
    color.a = color.a < 1.0 ? color.a : 1.0;  // a user's own min() or max() would hide GLSL's
#endif
#if (LATTICE && !BUFFER) || CLAMPS
    // As the picture would store it, since that is what is interpolated. The bits tell a NaN, since a browser
    // turns off fast arithmetic in a shader that asks for one by name.
    color = mix(clamp(color, 0.0, 1.0), vec4(0.0), greaterThan(floatBitsToUint(color) << 1, uvec4(0xff000000u)));
#endif
    shadelab_fragColor = color;
#if RECORDS && BACKDROP
    shadelab_recorded = vec4(0.0);
    shadelab_recordedOfBackdrop = shadelab_record;
#elif RECORDS
    shadelab_recorded = shadelab_record;
#endif
#if MORE_RECORDS && !BACKDROP
    shadelab_recordedOfBackdrop = vec4(0.0);
#endif
#if VERTEX_RECORDS
    shadelab_recordedOfVertex = shadelab_vertexRecord;
#elif MORE_RECORDS
    shadelab_recordedOfVertex = vec4(0.0);
#endif
}
