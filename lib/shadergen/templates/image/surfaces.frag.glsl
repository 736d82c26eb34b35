in vec3 vPosition;
in vec3 vNormal;
in vec2 vUv;

uniform mat4 shadelab_viewFromWorld;     // the view matrix
uniform vec4 shadelab_materialColor;     // with alpha
uniform vec3 shadelab_materialSpecular;  // linear
uniform sampler2D shadelab_colorMap;     // not decoded
uniform float alphaCutoff;               // points with less alpha are cut out

// Each of these is the source of the same name.
vec4 position() { return vec4(vPosition, 1.0); }
vec4 normal() { return vec4(normalize(gl_FrontFacing ? vNormal : -vNormal), 1.0); }
vec4 view_position() { return shadelab_viewFromWorld * position(); }
vec4 view_normal() { return vec4(mat3(shadelab_viewFromWorld) * normal().xyz, 1.0); }
vec4 albedo() {
    return vec4(shadelab_materialColor.rgb * texture(shadelab_colorMap, vUv).rgb, dot(shadelab_materialSpecular, vec3(1.0 / 3.0)));
}

void testSurface() {
#if SHADOW
    // As glPolygonOffset would, so that a sloping surface does not shade itself under a 3x3 filter.
    gl_FragDepth = gl_FragCoord.z + 1.5 * fwidth(gl_FragCoord.z);
#endif
#if CUTOUT
    if (shadelab_materialColor.a * texture(shadelab_colorMap, vUv).a < alphaCutoff) {
        discard;
    }
#endif
}
