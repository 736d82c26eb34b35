uniform sampler2D powerTableMap;  // R8, linear filter, clamped; a row for each shininess
#if LATTICE
float powerTableRow;
#else
uniform float powerTableRow;  // the v of this material's row
#endif

float readPowerTable(float t) {
    const float entries = float(TABLE_ENTRIES);
    return textureLod(powerTableMap, vec2((t * (entries - 1.0) + 0.5) / entries, powerTableRow), 0.0).r;
}

uniform samplerCube normalCubeMap;  // linear filter, seamless, no mipmaps

vec3 readNormalCube(vec3 v) {
    return textureLod(normalCubeMap, v, 0.0).rgb;
}

// A long list is stored in rows of 1024 texels.
ivec2 texelAt(int address) {
    return ivec2(address & 1023, address >> 10);
}

// RGBA16UI, rewritten in each frame. A cluster's list starts with two texels of counts, for point lights
// and for all others: whole lights in red, those without highlights in green, highlights alone in blue.
// Light indices follow in red, in the order whole, without, alone, and in each the point lights first.
uniform usampler2D lightListMap;

ivec3 readLightList(int address) {
    return ivec3(texelFetch(lightListMap, texelAt(address), 0).rgb);
}

struct LightList {
    int address;
    ivec3 points;
    ivec3 others;
};

LightList lightListAt(int address) {
    return LightList(address, readLightList(address), readLightList(address + 1));
}
