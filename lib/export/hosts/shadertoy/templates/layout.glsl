// Pixels between the points of the lattice, which is in the bottom left corner of its buffer.
const int tuned_step = STEP;
// Each block of pixels has a level, which says how many of each 2x2 pixels are shaded:
// none, the first, the first and the last, or all four.
const ivec2 tuned_block = ivec2(8, 4);
// Each tile of samples is sorted into quarters by their places in their 2x2 pixels, so that the
// fragments which a GPU runs together are all needed or all skipped.
const ivec2 tuned_tile = ivec2(16, 8);

ivec2 tuned_size() {
    return ivec2(iResolution.xy);
}

// The lattice ends on or past the last pixel.
ivec2 tuned_lastPoint() {
    return (tuned_size() + tuned_step - 2) / tuned_step;
}

// The levels fill their buffer from the top right. This gives a block's texel, and a texel's block.
ivec2 tuned_fromTopRight(ivec2 place) {
    return tuned_size() - 1 - place;
}

ivec2 tuned_levelTexel(ivec2 pixel) {
    return tuned_fromTopRight(pixel >> ivec2(3, 2));
}

// The pixels past the last whole tile are all shaded, in their own places.
bool tuned_isInTile(ivec2 pixel) {
    return all(lessThan(pixel | (tuned_tile - 1), tuned_size()));
}

ivec2 tuned_texelOf(ivec2 pixel) {
    ivec2 inTile = pixel & (tuned_tile - 1);
    return tuned_isInTile(pixel) ? pixel - inTile + (inTile >> 1) + (inTile & 1) * (tuned_tile / 2) : pixel;
}

ivec2 tuned_pixelOf(ivec2 texel) {
    ivec2 inTile = texel & (tuned_tile - 1);
    ivec2 quarter = inTile >> ivec2(3, 2);
    return tuned_isInTile(texel) ? texel - inTile + 2 * (inTile & (tuned_tile / 2 - 1)) + quarter : texel;
}

// The least level at which a pixel is shaded.
float tuned_levelOf(ivec2 pixel) {
    ivec2 odd = pixel & 1;
    return odd.x != odd.y ? 3.0 : float(1 + odd.x);
}

// isnan() would turn off fast arithmetic for the whole shader on Direct3D and Metal.
bool tuned_isNumber(float x) {
    return (floatBitsToUint(x) & 0x7fffffffu) <= 0x7f800000u;
}

// The weights of four points in a Catmull-Rom spline, at t between the middle two.
vec4 tuned_spline(float t) {
    return vec4(0.0, 1.0, 0.0, 0.0) + t * (vec4(-0.5, 0.0, 0.5, 0.0) +
           t * (vec4(1.0, -2.5, 2.0, -0.5) + t * vec4(-0.5, 1.5, -1.5, 0.5)));
}

#if SHADES
vec4 tuned_shade(vec2 pixel, float spacing) {
    vec4 color = tuned_call(pixel, spacing);
#if BUFFER
    return color;
#else
    // As the screen would show it, since that is what is interpolated.
    bvec3 isNumber = bvec3(tuned_isNumber(color.r), tuned_isNumber(color.g), tuned_isNumber(color.b));
    return vec4(mix(vec3(0.0), clamp(color.rgb, 0.0, 1.0), isNumber), 1.0);
#endif
}
#endif
