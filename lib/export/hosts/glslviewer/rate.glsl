// Each level of the picture has half the width and height of the next, and is in a buffer of its own.
vec4 tuned_read(sampler2D map, vec2 size, vec2 texel) {
    return TEXTURE(map, clamp(texel, vec2(0.5), size - 0.5) / size);
}

// `scale` is that of the coarser level to this one.
vec4 tuned_scaledUp(sampler2D coarser, float scale) {
    vec2 size = max(floor(u_resolution * scale), 1.0);
    return tuned_read(coarser, size, gl_FragCoord.xy / u_resolution * size);
}

#if ADAPTIVE
// Lower is slower, and nearer to the original.
const float tuned_threshold = THRESHOLD;

// The size of a level's Laplacian.
vec4 tuned_roughness(sampler2D level) {
    vec2 at = gl_FragCoord.xy;
    vec4 sum = tuned_read(level, u_resolution, at - vec2(1.0, 0.0)) + tuned_read(level, u_resolution, at + vec2(1.0, 0.0)) +
               tuned_read(level, u_resolution, at - vec2(0.0, 1.0)) + tuned_read(level, u_resolution, at + vec2(0.0, 1.0)) -
               4.0 * tuned_read(level, u_resolution, at);
    return vec4(sqrt(dot(sum * sum, vec4(0.3, 0.55, 0.15, 0.15))));
}

// For a block of 4x4 pixels. One filtered tap gives the mean of the four coarser texels under it.
bool tuned_isSmooth(sampler2D roughness, float share) {
    vec2 size = max(floor(u_resolution * 0.5), 1.0);
    return tuned_read(roughness, size, 2.0 * floor(gl_FragCoord.xy / 4.0) + 1.0).x < share * tuned_threshold;
}
#endif
