#include "output.glsl"

void main() {
#if SHOWS_SAMPLES
    fragColor = vec4(ADAPTIVE_SAMPLE, 1.0);
#else
    fragColor = vec4(0.0, 0.0, 0.0, 1.0);
#endif
}
