layout(location = 0) in vec3 aPosition;  // in object space
layout(location = 1) in vec3 aNormal;    // in object space
layout(location = 2) in vec2 aUv;        // (0, 0) is the bottom left of an image
#if VERTEX_COLORS
layout(location = 5) in vec4 aColor;     // linear
#endif

uniform mat4 clipFromObject;   // the projection, view and model matrices in one
uniform mat4 worldFromObject;  // the model matrix
uniform mat3 normalMatrix;     // from object space to the world

out vec3 shadelab_vPosition;
out vec3 shadelab_vNormal;
out vec2 shadelab_vUv;
out vec4 shadelab_vColor;

void main() {
    gl_Position = clipFromObject * vec4(aPosition, 1.0);
    shadelab_vPosition = (worldFromObject * vec4(aPosition, 1.0)).xyz;
    shadelab_vNormal = normalize(normalMatrix * aNormal);
    shadelab_vUv = aUv;
#if VERTEX_COLORS
    // The shader's colour is written with no encoding, so it gets encoded colours too.
    vec3 curved = 1.055 * pow(aColor.rgb, vec3(1.0 / 2.4)) - 0.055;
    shadelab_vColor = vec4(mix(curved, 12.92 * aColor.rgb, step(aColor.rgb, vec3(0.0031308))), aColor.a);
#else
    shadelab_vColor = vec4(1.0);
#endif
}
