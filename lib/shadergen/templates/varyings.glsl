VARYING vec3 vPosition;
VARYING vec3 vNormal;
VARYING vec3 vTangent;
VARYING vec3 vBitangent;
VARYING vec2 vUv;
VARYING vec2 vSecondUv;
VARYING vec4 vColor;
VARYING vec3 vWeights;  // barycentric
flat VARYING vec3 vCornerNormals[3];
flat VARYING int vLightList;
VARYING vec3 vBaked;
VARYING vec3 vBakedBack;
VARYING vec4 vVisibility[(LIGHT_COUNT + 3) / 4];

// In tangent space.
#if SPHERICAL
flat VARYING vec3 vToViewer[3];
flat VARYING vec3 vToLight[3 * LIGHT_COUNT];
flat VARYING vec3 vHalfway[3 * LIGHT_COUNT];
#else
VARYING vec3 vToViewer[1];
VARYING vec3 vToLight[LIGHT_COUNT];
VARYING vec3 vHalfway[LIGHT_COUNT];
#endif

#if FLAT
flat VARYING vec3 vLight;
flat VARYING vec3 vBackLight;
flat VARYING vec3 vUntinted;
flat VARYING vec3 vBackUntinted;
#else
VARYING vec3 vLight;
VARYING vec3 vBackLight;
VARYING vec3 vUntinted;
VARYING vec3 vBackUntinted;
#endif
