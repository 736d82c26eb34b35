layout(location = 0) in vec3 aPosition;  // in object space
layout(location = 1) in vec3 aNormal;    // in object space
layout(location = 2) in vec2 aUv;        // (0, 0) is the bottom left of an image

uniform mat4 shadelab_clipFromObject;   // for the camera, or for the light
uniform mat4 shadelab_worldFromObject;  // the model matrix
uniform mat3 shadelab_normalMatrix;     // from object space to the world

out vec3 vPosition;
out vec3 vNormal;
out vec2 vUv;

void main() {
    gl_Position = shadelab_clipFromObject * vec4(aPosition, 1.0);
    vPosition = (shadelab_worldFromObject * vec4(aPosition, 1.0)).xyz;
    vNormal = shadelab_normalMatrix * aNormal;
    vUv = aUv;
}
