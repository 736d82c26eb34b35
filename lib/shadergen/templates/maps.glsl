uniform vec4 mapScales[MAP_COUNT];   // for each of a material's maps, the columns of its 2x2 UV transform
uniform vec3 mapOffsets[MAP_COUNT];  // its UV offset, and 1 in z if it uses the second UVs

vec2 transformUv(int map) {
    vec2 uv = mix(UV, SECOND_UV, mapOffsets[map].z);
    return mapScales[map].xy * uv.x + mapScales[map].zw * uv.y + mapOffsets[map].xy;
}
