// Runs the shader at the pixels that their block's level asks for, and estimates the others.
void mainImage(out vec4 color, in vec2 fragCoord) {
    ivec2 pixel = tuned_pixelOf(ivec2(fragCoord));
    bool isShaded = texelFetch(LEVELS, tuned_levelTexel(pixel), 0).x >= tuned_levelOf(pixel);
#if DENSE
    // The lattice has the first of each 2x2 pixels already.
    isShaded = isShaded && (tuned_levelOf(pixel) > 1.0 || !tuned_isInTile(pixel));
#endif
    if (isShaded) {
        color = tuned_shade(vec2(pixel) + 0.5, tuned_isInTile(pixel) ? 2.0 : 1.0);
    } else {
        color = 0.5 * (texelFetch(LEVELS, pixel >> 1, 0) + texelFetch(LEVELS, (pixel + 1) >> 1, 0));
    }
}
