#include "attributes.glsl"

uniform mat4 clipFromObject;   // the projection, view and model matrices in one
uniform mat4 worldFromObject;  // the model matrix
uniform mat3 normalMatrix;     // from object space to the world
uniform float handedness;      // -1 if the model matrix mirrors

out vec3 shadelab_vPosition;
out vec3 shadelab_vNormal;
out vec2 shadelab_vUv;
out vec4 shadelab_vColor;
#if SECOND_UV
out vec2 shadelab_vSecondUv;
#endif
#if TANGENTS
out vec4 shadelab_vTangent;
#endif

void main() {
    gl_Position = clipFromObject * shadelab_position();
    shadelab_vPosition = (worldFromObject * shadelab_position()).xyz;
    shadelab_vNormal = normalize(normalMatrix * shadelab_aNormal);
    shadelab_vUv = shadelab_aUv;
    shadelab_vColor = shadelab_vertexColor();
#if SECOND_UV
    shadelab_vSecondUv = shadelab_aSecondUv;
#endif
#if TANGENTS
    shadelab_vTangent = vec4(normalize(mat3(worldFromObject) * shadelab_tangent().xyz), handedness * shadelab_tangent().w);
#endif
}
