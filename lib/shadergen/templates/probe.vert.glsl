layout(location = 0) in vec3 aProbeNormal;
layout(location = 1) in vec3 aProbeToLight;
layout(location = 2) in vec3 aProbeToViewer;
uniform vec2 viewportSize;
flat out mat3 vDirections;

// One point for each pixel, row by row.
void main() {
    int width = int(viewportSize.x);
    vec2 pixel = vec2(gl_VertexID % width, gl_VertexID / width) + 0.5;
    gl_Position = vec4(2.0 * pixel / viewportSize - 1.0, 0.0, 1.0);
    vDirections = mat3(aProbeNormal, aProbeToLight, aProbeToViewer);
}
