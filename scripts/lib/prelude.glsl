// The points of selection, declared so that scripts/lint can validate each library file alone.
precision highp float;
#define quantize(x) (x)
#define quantizeColor(c) (c)
const int cosineK = 3;
float specularPower(float t, float n) { return t; }
float fakeHighlight(float alpha, float p0, float k0) { return alpha; }
float fastFakeHighlight(float NoL, float adjusted, float p0, float k0) { return NoL; }
float readPowerTable(float t) { return t; }
vec3 readNormalCube(vec3 v) { return v; }
