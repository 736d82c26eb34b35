uniform sampler2D environmentMap;          // RGB16F, linear filter, no mipmaps
uniform vec2 environmentTexel;             // one over its size
uniform float environmentLastLevel;        // log2(its height / 8)
uniform float environmentScale;            // from its values to radiance
uniform float environmentMeanLuminance;    // of its values
uniform vec2 environmentTurn;              // the cosine and the sine of its rotation about Y
uniform vec3 environmentHarmonics[9];      // of its irradiance, without the suns
uniform vec3 environmentSunDirections[3];  // toward its brightest compact sources
uniform vec3 environmentSunColors[3];      // what a white surface that faces one reflects

vec3 readEnvironment(float x, float y) {
    return textureLod(environmentMap, vec2(x, y) * environmentTexel, 0.0).rgb;
}
