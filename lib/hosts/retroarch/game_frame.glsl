// Stands for the upload of a game's frame, whose top row comes first.
uniform float shadelab_scroll;     // texels a frame
uniform float shadelab_framesAgo;

void main() {
    ivec2 size = textureSize(iChannel0, 0);
    float moved = shadelab_scroll * (float(iFrame) - shadelab_framesAgo);
    int x = int(mod(gl_FragCoord.x + moved, float(size.x)));
    gl_FragColor = vec4(texelFetch(iChannel0, ivec2(x, size.y - 1 - int(gl_FragCoord.y)), 0).rgb, 1.0);
}
