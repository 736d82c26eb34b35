// Lower is slower, and nearer to the original.
const float tuned_threshold = THRESHOLD;

vec4 tuned_pointAt(ivec2 point) {
    return texelFetch(LATTICE, clamp(point, ivec2(0), tuned_lastPoint()), 0);
}

// The size of the lattice's Laplacian at a point.
float tuned_roughness(ivec2 point, int taps) {
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < taps; ++tap) {
        ivec2 offset = tap < 3 ? ivec2(tap - 1, 0) : ivec2(0, 2 * tap - 7);
        vec4 value = tuned_pointAt(point + offset);
#if BUFFER
        // A buffer usually holds linear light, in which the eye sees small differences between dark values.
        value *= inversesqrt(abs(value) + 0.01);
#endif
        sum += tap == 1 ? -4.0 * value : value;
    }
    return sqrt(dot(sum * sum, vec4(0.3, 0.55, 0.15, 0.15)));
}

float tuned_level(ivec2 block, int taps) {
    ivec2 pixel = block * tuned_block;
    ivec2 first = pixel / tuned_step;
    const ivec2 cells = max(tuned_block / tuned_step, 1);
    float sum = 0.0;
    ivec2 at = ivec2(0);
    while (taps > 0 && at.y <= cells.y) {
        // A point on the block's border is shared with the next block.
        float weight = (at.x == 0 || at.x == cells.x ? 0.5 : 1.0) * (at.y == 0 || at.y == cells.y ? 0.5 : 1.0);
        sum += weight * tuned_roughness(first + at, taps);
        at = at.x < cells.x ? at + ivec2(1, 0) : ivec2(0, at.y + 1);
    }
    float mean = sum / float(cells.x * cells.y);
    bool isWhole = !tuned_isNumber(mean) || !tuned_isInTile(pixel);
#if BUFFER
    // Shaders keep single values in a buffer's first rows, where no lattice would find them.
    isWhole = isWhole || block.y == 0;
#endif
    return isWhole ? 3.0 : dot(step(tuned_threshold * vec3(0.35, 1.8, 6.0), vec3(mean)), vec3(1.0));
}

vec4 tuned_interpolated(ivec2 pixel, int rows) {
    ivec2 cell = pixel / tuned_step;
#if DENSE
    return tuned_pointAt(cell);
#else
    vec2 t = vec2(pixel - cell * tuned_step) / float(tuned_step);
    vec4 across = tuned_spline(t.x);
    vec4 up = tuned_spline(t.y);
    vec4 sum = vec4(0.0);
#if BUFFER
    vec4 low = vec4(3e38);
    vec4 high = -low;
#endif
    for (int row = 0; row < rows; ++row) {
        ivec2 point = cell + ivec2(0, row - 1);
        vec4 left = tuned_pointAt(point);
        vec4 right = tuned_pointAt(point + ivec2(1, 0));
        sum += up.x * (across.x * tuned_pointAt(point - ivec2(1, 0)) + across.y * left + across.z * right +
                       across.w * tuned_pointAt(point + ivec2(2, 0)));
        up = up.yzwx;
#if BUFFER
        low = row == 1 || row == 2 ? min(low, min(left, right)) : low;
        high = row == 1 || row == 2 ? max(high, max(left, right)) : high;
#endif
    }
#if BUFFER
    // A buffer's values may have any size, and even a small share of a far one could swamp the cell's own.
    sum = min(max(sum, low), high);
#endif
    return sum;
#endif
}

// Gives each block its level, and interpolates the lattice at the first of each 2x2 pixels.
// The work is in loops whose lengths vary, since a software renderer skips nothing else.
void mainImage(out vec4 color, in vec2 fragCoord) {
    ivec2 texel = ivec2(fragCoord);
    ivec2 block = tuned_fromTopRight(texel);
    bool isLevel = all(lessThan(block * tuned_block, tuned_size()));
    bool isColor = all(lessThanEqual(2 * texel, tuned_size() + 1));
    float level = tuned_level(block, isLevel ? 5 : 0);
    vec4 interpolated = tuned_interpolated(2 * texel, isColor ? 4 : 0);
    color = isLevel ? vec4(level) : interpolated;
}
