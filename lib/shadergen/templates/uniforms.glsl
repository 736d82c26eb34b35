// A light in world space, laid out by std140.
struct Light {
    vec3 position;     // a directional light has none, and keeps its H for an infinite viewer here
    float positional;  // 0 for a directional light, else 1
    vec3 color;
    float cosCutoff;   // -2 unless it is a spot
    vec3 axis;         // the way that the light travels
    float exponent;
    vec3 attenuation;  // constant, linear, quadratic
    float tag;         // a number in (0, 1) that differs between lights
    vec3 ambient;
    float inverseSquaredRange;  // 0 for a light without a range
};

layout(std140) uniform Lights {
    Light lights[LIGHT_COUNT];
};

uniform mat4 clipFromObject;   // projection * view * model
uniform mat4 worldFromObject;  // the model matrix
uniform mat3 normalMatrix;     // its inverse transpose
uniform float handedness;      // -1 if it mirrors, else 1
uniform vec3 eye;              // the camera's position
uniform vec3 toViewer;         // the unit vector opposite the camera's gaze

uniform float finestSpacing;  // the pixels between the texels of the G-buffer
uniform float spread;         // in widths of the lobe: how far a quad's normals may differ, and share lights

uniform vec3 materialDiffuse;     // linear, as all colours are
uniform vec3 materialSpecular;    // the colour of highlights
uniform vec3 materialAmbient;     // multiplies each light's ambient colour
uniform vec3 materialEmissive;    // added once
uniform float materialShininess;  // the exponent of highlights
uniform float materialRoughness;  // for microfacet models
uniform float materialMetallic;   // for microfacet models
uniform float materialAlpha;      // multiplies the alpha of the texture and the vertex
uniform float alphaCutoff;        // lower alpha is cut out
uniform vec2 normalScale;         // multiplies the normal map's x and y

uniform float occlusionStrength;           // 0 ignores the occlusion map
uniform float materialTransmission;        // the share of diffuse light that passes through instead
uniform float materialClearcoat;           // from 0 to 1
uniform float materialClearcoatRoughness;  // as for ggx

uniform float exposureScale;  // 2 to the power of the exposure
