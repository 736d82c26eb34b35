// A flower whose shape is all in its alpha.
void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    float edge = 0.7 + 0.2 * cos(6.0 * atan(p.y, p.x));
    fragColor = vec4(0.9, 0.5 + 0.3 * p.y, 0.2, 1.0 - smoothstep(edge - 0.1, edge, length(p)));
}
