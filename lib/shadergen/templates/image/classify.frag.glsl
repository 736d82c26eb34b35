#include "output.glsl"
#include "lattices.glsl"

uniform float shadelab_threshold;  // the technique's
uniform float thresholdScale;      // smaller for coarser samples, whose errors cover more pixels

// A buffer usually holds linear light, in which the eye sees small differences between dark values.
vec4 perceived(vec4 value) {
#if BUFFER
    return value * inversesqrt(abs(value) + 0.01);
#else
    return value;
#endif
}

// The size of the Laplacian at a point, from the sum of its four nearest neighbours.
float roughness(vec4 point, vec4 neighbors) {
    vec4 laplacian = neighbors - 4.0 * point;
#if BUFFER
    return sqrt(dot(laplacian * laplacian, vec4(0.3, 0.55, 0.15, 0.15)));
#elif ALPHA
    return sqrt(dot(laplacian * laplacian, vec4(0.3, 0.55, 0.15, 1.0)));
#else
    return sqrt(dot(laplacian.rgb * laplacian.rgb, vec3(0.3, 0.55, 0.15)));
#endif
}

// The Laplacians are averaged over the samples round the new points of one block. Each is fetched only once.
#if EDGES
float meanRoughness(ivec2 first) {
    vec4 corners[15];
    for (int i = 0; i < 15; ++i) {
        corners[i] = perceived(cornerAt(first + ivec2(i % 5, i / 5)));
    }
    float sum = 0.0;
    for (int i = 0; i < 8; ++i) {
        int at = i + i / 4;
        sum += roughness(perceived(centerAt(first + ivec2(i % 4, i / 4))),
                         corners[at] + corners[at + 1] + corners[at + 5] + corners[at + 6]);
    }
    return sum / 8.0;
}
#else
float meanRoughness(ivec2 first) {
    vec4 corners[35];
    for (int y = 0; y < 5; ++y) {
        for (int x = 0; x < 7; ++x) {
            corners[7 * y + x] = perceived(cornerAt(first + ivec2(x - 1, y - 1)));
        }
    }
    float sum = 0.0;
    for (int i = 0; i < 15; ++i) {
        int at = 8 + i % 5 + 7 * (i / 5);
        // A corner on the block's border is shared with the next block.
        float weight = (i % 5 % 4 == 0 ? 0.5 : 1.0) * (i / 5 == 1 ? 1.0 : 0.5);
        vec4 neighbors = corners[at - 1] + corners[at + 1] + corners[at - 7] + corners[at + 7];
        sum += weight * roughness(corners[at], neighbors);
    }
    return sum / 8.0;
}
#endif

void main() {
    ivec2 block = ivec2(gl_FragCoord.xy);
    float mean = meanRoughness(block * BLOCK);
    bool isNan = (floatBitsToUint(mean) << 1) > 0xff000000u;
    bool isRough = mean >= shadelab_threshold * thresholdScale || isNan;
#if BUFFER
    // Shaders keep single values in a buffer's first rows, where no lattice would find them.
    isRough = isRough || block.y == 0;
#endif
    fragColor = vec4(isRough);
}
