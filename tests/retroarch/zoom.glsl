// Looks past the edges of its input and between its texels, and draws each size that it is given as a bar.
#pragma parameter ZOOM "Zoom" 1.125 0.5 2.0 0.125
#pragma parameter GAIN "Gain" 1.0 0.25 4.0 0.25
#ifdef GL_ES
precision highp float;
#endif
varying vec2 place;
uniform vec2 InputSize, TextureSize, OutputSize;
#ifdef PARAMETER_UNIFORM
uniform float ZOOM, GAIN;
#else
#define ZOOM 1.125
#define GAIN 1.0
#endif

#if defined(VERTEX)
attribute vec4 VertexCoord;
attribute vec2 TexCoord;
uniform mat4 MVPMatrix;

void main() {
    gl_Position = MVPMatrix * VertexCoord;
    place = TexCoord;
}
#elif defined(FRAGMENT)
uniform sampler2D picture;  // RetroArch does not know this name, so it stays on the input's unit.

void main() {
    vec2 share = place * TextureSize / InputSize;
    gl_FragColor = GAIN * texture2D(picture, (place - 0.0301) * ZOOM);
    if (share.y > 0.9) {
        vec2 size = share.x < 0.3 ? InputSize : share.x < 0.6 ? TextureSize : OutputSize;
        gl_FragColor = vec4(fract(size / 7.0), fract(gl_FragCoord.y / 64.0), 1.0);
    }
}
#endif
