#include "../encode-srgb.glsl"

layout(location = 0) out vec4 fragColor;
uniform sampler2D copiedMap;  // of the same size as the target

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
#if ENCODES
    fragColor = vec4(encodeSrgb(texelFetch(copiedMap, texel, 0).rgb), 1.0);
#else
    fragColor = texelFetch(copiedMap, ivec2(texel.x, textureSize(copiedMap, 0).y - 1 - texel.y), 0);
#endif
}
