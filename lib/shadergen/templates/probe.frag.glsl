flat in mat3 vDirections;

void main() {
    Surface s = shadingAt(vec3(0.0), vDirections[0]).surface;
    s.V = quantize(vDirections[2]);
    vec3 L = quantize(vDirections[1]);
    s.H = quantize(unit(vDirections[1] + vDirections[2]));
#if MOVES_HIGHLIGHT
    s.highlightL = s.H;
#else
    s.highlightL = L;
#endif
    fragColor = vec4(quantizeColor(reflectance(s, L)), 1.0);
}
