// Shows another of RetroArch's inputs in each of eight columns.
#ifdef GL_ES
precision highp float;
#endif
varying vec2 share, inOriginal, inFirst;

#if defined(VERTEX)
attribute vec4 VertexCoord;
attribute vec2 TexCoord;
uniform mat4 MVPMatrix;
attribute vec2 LUTTexCoord, OrigTexCoord, Pass1TexCoord;

void main() {
    gl_Position = MVPMatrix * vec4(VertexCoord.xy * 0.875, 0.0, 1.0);
    share = LUTTexCoord;
    inOriginal = OrigTexCoord;
    inFirst = Pass1TexCoord;
}
#elif defined(FRAGMENT)
uniform sampler2D OrigTexture, Pass1Texture, MiddleTexture, PrevTexture, Prev6Texture, FeedbackTexture, table;
uniform vec2 MiddleInputSize, MiddleTextureSize, FeedbackInputSize, FeedbackTextureSize;
uniform int FrameCount, FrameDirection;

void main() {
    int column = int(8.0 * share.x);
    gl_FragColor = column == 0   ? texture2D(OrigTexture, inOriginal)
                   : column == 1 ? texture2D(Pass1Texture, inFirst)
#ifdef Middle_ALIAS
                   : column == 2 ? texture2D(MiddleTexture, share * MiddleInputSize / MiddleTextureSize)
#endif
                   : column == 3 ? texture2D(PrevTexture, inOriginal)
                   : column == 4 ? texture2D(Prev6Texture, inOriginal)
                   : column == 5 ? texture2D(table, 3.0 * share - 1.0)
                   : column == 6 ? vec4(float(FrameCount * FrameDirection) / 5.0)
                                 : texture2D(FeedbackTexture, share * FeedbackInputSize / FeedbackTextureSize);
}
#endif
