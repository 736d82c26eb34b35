// Adds a little of its input to what it drew in the frame before.
#ifdef GL_ES
precision highp float;
#endif
varying vec2 place;

#if defined(VERTEX)
attribute vec4 VertexCoord;
attribute vec2 TexCoord;
uniform mat4 MVPMatrix;

void main() {
    gl_Position = MVPMatrix * VertexCoord;
    place = TexCoord;
}
#elif defined(FRAGMENT)
uniform sampler2D Texture, FeedbackTexture;

void main() {
    gl_FragColor = 0.125 * texture2D(Texture, place) + texture2D(FeedbackTexture, place);
}
#endif
