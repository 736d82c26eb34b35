// Shows three earlier passes in stripes, each by another kind of name.
#ifdef GL_ES
precision highp float;
#endif
varying vec2 share, inFirst, inSecond, inThird;

#if defined(VERTEX)
attribute vec4 VertexCoord;
attribute vec2 LUTTexCoord, Pass1TexCoord, PassPrev2TexCoord, TexCoord;
uniform mat4 MVPMatrix;

void main() {
    gl_Position = MVPMatrix * VertexCoord;
    share = LUTTexCoord;
    inFirst = Pass1TexCoord;
    inSecond = PassPrev2TexCoord;
    inThird = TexCoord;
}
#elif defined(FRAGMENT)
uniform sampler2D Pass1Texture, PassPrev2Texture, Texture;

void main() {
    gl_FragColor = share.x < 0.3 ? texture2D(Pass1Texture, inFirst) : share.x < 0.6 ? texture2D(PassPrev2Texture, inSecond) : texture2D(Texture, inThird);
}
#endif
