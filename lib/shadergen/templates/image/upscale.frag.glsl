#include "output.glsl"

uniform sampler2D smallMap;  // filtered linearly
uniform vec2 perPixel;       // the share of its width and height that one pixel covers

void main() {
    write(interpolated(textureLod(smallMap, gl_FragCoord.xy * perPixel, 0.0)));
}
