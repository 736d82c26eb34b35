// A measured BRDF of Matusik et al. 2003, in Rusinkiewicz's half and difference angles, interpolated trilinearly.
// The table is RGBE: 180 by 90 texels of the difference's azimuth and elevation, for each of 90 half angles, ten
// to a row. An exponent of 0 marks what was not measured.
uniform sampler2D table;

// The weight is in alpha.
vec4 measured(ivec3 cell) {
    cell = ivec3((cell.x + 180) % 180, clamp(cell.yz, 0, 89));
    vec4 texel = texelFetch(table, cell.xy + ivec2(cell.z % 10 * 180, cell.z / 10 * 90), 0);
    return texel.a > 0.0 ? vec4(texel.rgb * exp2(floor(255.0 * texel.a + 0.5) - 128.0), 1.0) : vec4(0.0);
}

vec4 alongAzimuth(ivec3 cell, float share) {
    return mix(measured(cell), measured(cell + ivec3(1, 0, 0)), share);
}

vec4 alongDifference(ivec3 cell, vec2 shares) {
    return mix(alongAzimuth(cell, shares.x), alongAzimuth(cell + ivec3(0, 1, 0), shares.x), shares.y);
}

vec3 reflectance(Surface s, vec3 L) {
    vec3 H = unit(L + s.V);
    vec3 across = cross(s.N, H);
    vec3 Y = unit(across + anyTangent(H) * 1e-7);
    vec3 difference = vec3(dot(L, cross(Y, H)), dot(L, Y), dot(L, H));
    vec3 place = vec3(fract(atan(difference.y, difference.x + 1e-9) / PI) * 180.0,
                      atan(length(difference.xy), difference.z) * (180.0 / PI),
                      sqrt(atan(length(across), dot(s.N, H)) * (2.0 / PI)) * 90.0) - 0.5;
    ivec3 cell = ivec3(floor(place));
    vec3 shares = fract(place);
    vec4 sum = mix(alongDifference(cell, shares.xy), alongDifference(cell + ivec3(0, 0, 1), shares.xy), shares.z);
    return sum.rgb * (PI * max(dot(s.N, L), 0.0) / max(sum.a, 1e-6));
}
