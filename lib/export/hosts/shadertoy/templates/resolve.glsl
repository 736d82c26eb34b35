vec4 tuned_sampleAt(ivec2 pixel) {
    // A mirror image keeps a pixel's place in its 2x2.
    ivec2 last = tuned_size() - 1;
    return texelFetch(SAMPLES, tuned_texelOf(last - abs(last - abs(pixel))), 0);
}

// Puts the samples in their places. Each other pixel lies between two pairs of them, and takes
// most from the pair that differs least, which is the one along an edge.
void mainImage(out vec4 color, in vec2 fragCoord) {
    ivec2 pixel = ivec2(fragCoord);
    float level = texelFetch(LEVELS, tuned_levelTexel(pixel), 0).x;
    bool isKnown = max(level, 1.0) >= tuned_levelOf(pixel);
    ivec2 one = isKnown ? ivec2(0) : pixel & 1;
    ivec2 other = one.x == one.y ? ivec2(one.x, -one.y) : level >= 2.0 ? one.yx : one;
    vec4 a = tuned_sampleAt(pixel - one);
    vec4 b = tuned_sampleAt(pixel + one);
    vec4 c = tuned_sampleAt(pixel - other);
    vec4 d = tuned_sampleAt(pixel + other);
    // On a line that is one pixel wide, both pairs are even. The next sample in each direction tells them apart.
    vec4 alongOne = abs(a - b) + 0.5 * abs(d - tuned_sampleAt(pixel + other + 2 * one));
    vec4 alongOther = abs(c - d) + 0.5 * abs(b - tuned_sampleAt(pixel + one + 2 * other));
    vec2 differences = vec2(dot(alongOne, vec4(1.0)), dot(alongOther, vec4(1.0))) + 0.1;
    differences *= differences;
    color = isKnown ? a : 0.5 * mix(a + b, c + d, differences.x / (differences.x + differences.y));
}
