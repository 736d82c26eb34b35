#include "../../../../glsl/core/debug.glsl"

layout(location = 0) out vec4 fragColor;
uniform int regularStep;  // the pixels between regular samples

// Unless the user's own is kept, a lattice's alpha is 1 where the shader ran and 0 where it did not.
void write(vec4 color) {
#if SHOWS_SAMPLES
    bool isRegular = ivec2(gl_FragCoord.xy) % regularStep == ivec2(0);
    fragColor = vec4(isRegular ? REGULAR_SAMPLE : color.a > 0.5 ? ADAPTIVE_SAMPLE : INTERPOLATED, 1.0);
#elif TO_PICTURE && !ALPHA
    fragColor = vec4(color.rgb, 1.0);
#else
    fragColor = color;
#endif
}

vec4 interpolated(vec4 color) {
#if ALPHA
    return color;
#else
    return vec4(color.rgb, 0.0);
#endif
}
