VARYING vec3 vPosition;
VARYING vec3 vNormal;
VARYING vec3 vTangent;
VARYING vec3 vBitangent;
VARYING vec2 vUv;
VARYING vec2 vSecondUv;
VARYING vec4 vColor;
VARYING vec3 vRay;
VARYING vec3 vWeights;  // barycentric
flat VARYING vec3 vCornerNormals[3];
flat VARYING int vLightList;
VARYING vec3 vBaked;
VARYING vec3 vBakedBack;
VARYING vec4 vVisibility[(LIGHT_COUNT + 3) / 4];

// In tangent space. Spherical interpolation takes the vectors of all three corners.
CORNER_VARYING vec3 vToViewer[CORNER_COUNT];
CORNER_VARYING vec3 vToLight[CORNER_COUNT * LIGHT_COUNT];
CORNER_VARYING vec3 vHalfway[CORNER_COUNT * LIGHT_COUNT];

LIGHT_VARYING vec3 vLight;
LIGHT_VARYING vec3 vBackLight;
LIGHT_VARYING vec3 vSpecularLight;
LIGHT_VARYING vec3 vBackSpecularLight;
