vec2 placeMap(int map) {
    vec2 uv = mix(UV, SECOND_UV, mapOffsets[map].z);
    return mapScales[map].xy * uv.x + mapScales[map].zw * uv.y + mapOffsets[map].xy;
}

#if PLACES_MAPS
vec4 readColorMap() { return texture(colorMap, placeMap(0)); }
vec3 readNormalMap() { return texture(normalMap, placeMap(1)).rgb; }
vec3 readMetallicRoughnessMap() { return texture(metallicRoughnessMap, placeMap(2)).rgb; }
vec3 readEmissiveMap() { return texture(emissiveMap, placeMap(3)).rgb; }
#else
vec4 readColorMap() { return texture(colorMap, UV); }
vec3 readNormalMap() { return texture(normalMap, UV).rgb; }
vec3 readMetallicRoughnessMap() { return texture(metallicRoughnessMap, UV).rgb; }
vec3 readEmissiveMap() { return texture(emissiveMap, UV).rgb; }
#endif
