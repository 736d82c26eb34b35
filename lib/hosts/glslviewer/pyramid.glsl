// Fills the transparent parts of a picture smoothly from the rest. The kernels are those for interpolating a
// boundary in Farbman, Fattal and Lischinski, "Convolution Pyramids", and alpha is the weight of a texel.
uniform sampler2D u_pyramidTex0;  // on the way down the finer level, and on the way up this level
uniform sampler2D u_pyramidTex1;  // on the way up, the coarser result
uniform bool u_pyramidUpscaling;
uniform vec2 u_resolution;

// `taps` has the weights of the centre and of the next two places, which are this many pixels apart.
vec4 convolved(sampler2D level, vec3 taps, int radius, float spacing) {
    vec4 sum = vec4(0.0);
    for (int y = -radius; y <= radius; ++y) {
        for (int x = -radius; x <= radius; ++x) {
            vec2 place = (gl_FragCoord.xy + spacing * vec2(x, y)) / u_resolution;
            bool isInside = min(place.x, place.y) > 0.0 && max(place.x, place.y) < 1.0;
            sum += (isInside ? taps[abs(x)] * taps[abs(y)] : 0.0) * textureLod(level, place, 0.0);
        }
    }
    return sum;
}

void main() {
    const vec3 wide = vec3(1.0334, 0.6836, 0.1507);
    vec4 sum = convolved(u_pyramidTex0, u_pyramidUpscaling ? vec3(0.7753, 0.0312, 0.0) : wide, u_pyramidUpscaling ? 1 : 2,
                         u_pyramidUpscaling ? 1.0 : 0.5);
    if (u_pyramidUpscaling) {
        sum += 0.027 * convolved(u_pyramidTex1, wide, 2, 2.0);
    }
    gl_FragColor = sum.a == 0.0 ? sum : sum / sum.a;
}
