uniform mat3 rayFromClip;  // takes (x, y, 1) of the viewport to a direction in the world

// One triangle on the far plane that covers the viewport: draw three vertices with no attributes.
void main() {
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 1.0, 1.0);
    vRay = rayFromClip * gl_Position.xyw;
}
