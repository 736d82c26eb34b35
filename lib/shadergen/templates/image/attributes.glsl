layout(location = 0) in vec3 shadelab_aPosition;  // in object space
layout(location = 1) in vec3 shadelab_aNormal;    // in object space
layout(location = 2) in vec2 shadelab_aUv;        // (0, 0) is the bottom left of an image
layout(location = 3) in vec2 shadelab_aSecondUv;  // if the mesh has a second set
layout(location = 4) in vec4 shadelab_aTangent;   // MikkTSpace: the bitangent is w * cross(normal, xyz)
layout(location = 5) in vec4 shadelab_aColor;     // linear

vec4 shadelab_position() { return vec4(shadelab_aPosition, 1.0); }
vec4 shadelab_normal() { return vec4(shadelab_aNormal, 0.0); }
vec4 shadelab_uv() { return vec4(shadelab_aUv, 0.0, 1.0); }
vec4 shadelab_secondUv() { return vec4(shadelab_aSecondUv, 0.0, 1.0); }

vec4 shadelab_tangent() {
#if HAS_UVS
    return shadelab_aTangent;
#else
    // Without UVs, any direction along the surface will do.
    return vec4(normalize(cross(abs(shadelab_aNormal.y) < 0.999 ? vec3(0.0, 1.0, 0.0) : vec3(0.0, 0.0, 1.0), shadelab_aNormal)), 1.0);
#endif
}

vec4 shadelab_vertexColor() {
#if VERTEX_COLORS
    // The shader's colour is written with no encoding, so it gets encoded colours too.
    vec3 curved = 1.055 * pow(shadelab_aColor.rgb, vec3(1.0 / 2.4)) - 0.055;
    return vec4(mix(curved, 12.92 * shadelab_aColor.rgb, step(shadelab_aColor.rgb, vec3(0.0031308))), shadelab_aColor.a);
#else
    return vec4(1.0);
#endif
}
