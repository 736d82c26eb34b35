// A small CRT, with work for each move of stage=auto: a gamma at each tap, a filter along the row, and a beam.
// This sentence stands for its licence.
#pragma parameter SHARPNESS "Sharpness" 2.0 1.0 3.0 0.5
#pragma parameter WARP "Warp" 0.0 0.0 0.125 0.0625
#ifdef GL_ES
precision highp float;
#endif
varying vec2 place;
uniform vec2 InputSize, TextureSize;
uniform float SHARPNESS, WARP;

#if defined(VERTEX)
attribute vec4 VertexCoord;
attribute vec2 TexCoord;
uniform mat4 MVPMatrix;

void main() {
    gl_Position = MVPMatrix * VertexCoord;
    place = TexCoord * 1.0001;  // No pixel then lies just on the edge between two beams.
}
#elif defined(FRAGMENT)
uniform sampler2D Texture;

vec3 rowAt(vec2 texel, float phase) {
    vec3 sum = vec3(0.0);
    float total = 0.0;
    for (int step = -2; step <= 3; ++step) {
        float away = float(step) - phase;
        float weight = exp(-SHARPNESS * away * away / 4.0);
        vec3 light = pow(texture2D(Texture, (texel + vec2(float(step) + 0.5, 0.5)) / TextureSize).rgb, vec3(2.2));
        sum += weight * light;
        total += weight;
    }
    return sum / total;
}

vec3 beamOf(vec3 color, float away) {
    vec3 width = 0.3 + 0.15 * sqrt(color);
    return color * exp(-pow(vec3(away) / width, 2.0 + color));
}

void main() {
    vec2 centred = place * TextureSize / InputSize - 0.5;
    vec2 inTexels = (centred * (1.0 + WARP * dot(centred, centred)) + 0.5) * InputSize - 0.5;
    vec2 texel = floor(inTexels);
    vec2 phase = inTexels - texel;
    vec3 upper = rowAt(texel, phase.x);
    vec3 lower = rowAt(texel + vec2(0.0, 1.0), phase.x);
    vec3 color = beamOf(upper, phase.y) + beamOf(lower, 1.0 - phase.y);
#ifdef GL_ES
    color *= 0.75;
#endif
    gl_FragColor = vec4(pow(color, vec3(1.0 / 2.2)), 1.0);
}
#endif
