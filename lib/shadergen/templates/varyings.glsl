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
flat VARYING ivec3 vPointCounts;  // of that list, read at the vertex to spare each pixel two reads
flat VARYING ivec3 vOtherCounts;
VARYING vec3 vBaked;
VARYING vec3 vBakedBack;
VARYING vec4 vVisibility[(LIGHT_COUNT + 3) / 4];

// For each side of the surface. See gather.glsl.
VARYING vec3 vGatheredColor[GATHERED_SIDES * DIRECTIONS];
VARYING vec3 vGatheredDirection[GATHERED_SIDES * DIRECTIONS];
VARYING vec3 vCorrection[GATHERED_SIDES];
VARYING vec3 vTintedCorrection[GATHERED_SIDES];

// In tangent space. Spherical interpolation takes the vectors of all three corners.
CORNER_VARYING vec3 vToViewer[CORNER_COUNT];
CORNER_VARYING vec3 vToLight[CORNER_COUNT * LIGHT_COUNT];
CORNER_VARYING vec3 vHalfway[CORNER_COUNT * LIGHT_COUNT];

LIGHT_VARYING vec3 vLight;
LIGHT_VARYING vec3 vBackLight;
LIGHT_VARYING vec3 vSpecularLight;
LIGHT_VARYING vec3 vBackSpecularLight;
