#include "vertex-shading.glsl"

// Captured by transform feedback: the ambient and diffuse light of the lights that do not move.
// From "Doing Your Own Lighting", flipcode 2000.
out vec3 bakedFront;
out vec3 bakedBack;

void main() {
    gl_Position = vec4(0.0, 0.0, 0.0, 1.0);
    bakedFront = addLights(vertexShading(1.0));
    bakedBack = addLights(vertexShading(-1.0));
}
