// A small scaler. It rounds a corner of a texel where the two neighbours there are alike and the texel is not.
#ifdef GL_ES
precision highp float;
#endif
varying vec2 place;
uniform vec2 TextureSize;

#if defined(VERTEX)
attribute vec4 VertexCoord;
attribute vec2 TexCoord;
uniform mat4 MVPMatrix;

void main() {
    gl_Position = MVPMatrix * VertexCoord;
    place = TexCoord * 1.0001;
}
#elif defined(FRAGMENT)
uniform sampler2D Texture;

vec3 at(vec2 offset) {
    return texture2D(Texture, place + offset / TextureSize).rgb;
}

float differenceOf(vec2 a, vec2 b) {
    return length(sqrt(at(a)) - sqrt(at(b)));
}

vec3 rounded(vec3 color, vec2 corner) {
    vec2 across = vec2(corner.x, 0.0);
    vec2 down = vec2(0.0, corner.y);
    float along = differenceOf(across, down) + differenceOf(corner + across, across) + differenceOf(corner + down, down);
    float against = differenceOf(vec2(0.0), corner) + differenceOf(-across, down) + differenceOf(-down, across);
    float isEdge = step(along + 0.1, against);
    return mix(color, at(across), isEdge * smoothstep(0.4, 0.7, dot(fract(place * TextureSize) - 0.5, corner)));
}

void main() {
    vec3 color = at(vec2(0.0));
    color = rounded(rounded(color, vec2(1.0, 1.0)), vec2(-1.0, 1.0));
    color = rounded(rounded(color, vec2(1.0, -1.0)), vec2(-1.0, -1.0));
    gl_FragColor = vec4(color, 1.0);
}
#endif
