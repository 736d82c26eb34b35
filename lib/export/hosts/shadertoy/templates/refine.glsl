// Runs the shader at every pixel of the rough blocks, and interpolates the others.
void mainImage(out vec4 color, in vec2 fragCoord) {
    ivec2 pixel = ivec2(fragCoord);
    if (texelFetch(LEVELS, tuned_levelTexel(pixel), 0).x >= 2.0) {
        color = tuned_shade(fragCoord, 1.0);
    } else {
        ivec2 low = pixel >> 1;
        ivec2 high = (pixel + 1) >> 1;
        color = 0.25 * ((texelFetch(LEVELS, low, 0) + texelFetch(LEVELS, ivec2(high.x, low.y), 0)) +
                        (texelFetch(LEVELS, ivec2(low.x, high.y), 0) + texelFetch(LEVELS, high, 0)));
    }
}
