// Scales the last buffer to the screen, as RetroArch does after a last pass that has a size of its own.
#if defined(VERTEX)
in vec4 VertexCoord;
in vec2 TexCoord;
out vec2 place;
uniform mat4 MVPMatrix;

void main() {
    gl_Position = MVPMatrix * VertexCoord;
    place = TexCoord;
}
#elif defined(FRAGMENT)
in vec2 place;
uniform sampler2D Texture;

void main() {
    gl_FragColor = texture(Texture, place);
}
#endif
