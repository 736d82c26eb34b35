// The outputs of the G-buffer pass: RGBA32F.
uniform sampler2DRect guidePlaceMap;    // outPosition
uniform sampler2DRect guideShapeMap;    // outNormal
uniform sampler2DRect guideSlopesMap;   // outSlopes
uniform sampler2DRect guideUvMap;       // outUv
uniform sampler2DRect guideTangentMap;  // outTangent
// RGBA32F, four texels a draw: diffuse, shininess; specular, roughness; ambient, metallic; powerTableRow.
uniform sampler2D materialMap;
uniform bool isCoarsest;  // in the first pass, which lights every point

layout(location = 0) out vec4 nextLight;
layout(location = 1) out vec4 nextShape;
layout(location = 2) out vec4 nextDetail;
layout(location = 3) out vec4 nextSpecular;

vec4 readGBuffer(sampler2DRect map) {
    ivec2 texel = ivec2(gl_FragCoord.xy) * int(nextSpacing / finestSpacing + 0.5);
#if ES
    return texelFetch(map, texel, 0);
#else
    return texelFetch(map, texel);
#endif
}

vec4 readMaterial(float draw, int part) {
    return texelFetch(materialMap, texelAt(4 * max(int(draw) - 1, 0) + part), 0);
}

Shading gBufferShading(vec4 position, vec3 N) {
    Shading p = shadingAt(position.xyz, N);
    vec4 diffuse = readMaterial(position.w, 0);
    vec4 specular = readMaterial(position.w, 1);
    vec4 ambient = readMaterial(position.w, 2);
    p.surface.diffuse = diffuse.rgb;
    p.surface.shininess = diffuse.a;
    p.surface.specular = specular.rgb;
    p.surface.roughness = specular.a;
    p.ambient = ambient.rgb;
    p.surface.metallic = ambient.a;
#if POWER_TABLE
    powerTableRow = readMaterial(position.w, 3).r;
#endif
    p.surface.uv = readGBuffer(guideUvMap).xy;
#if READS_TANGENTS
    vec4 tangent = readGBuffer(guideTangentMap);
    p.surface.T = tangent.xyz;
    p.surface.B = cross(N, tangent.xyz) * tangent.w;
#endif
    return p;
}

void main() {
    vec4 position = readGBuffer(guidePlaceMap);
    vec4 slopes = readGBuffer(guideSlopesMap);
    nextShape = readGBuffer(guideShapeMap);
    vec2 at = latticeCoordinates(gl_FragCoord.xy);
    bool isInherited = isLatticePoint(gl_FragCoord.xy);
    int reason = isCoarsest ? REGULAR : isInherited ? NOT_LIT : whyLit(at, nextShape.xyz, nextShape.w, position.w);

    vec3 light = readLattice(lightMap, at).rgb;
    nextDetail = readLattice(detailMap, at);
#if KEEPS_SPECULAR
    nextSpecular = readLattice(untintedMap, at);
    nextSpecular.a = isInherited ? nextSpecular.a : float(NOT_LIT);
#endif
    if (reason != NOT_LIT && position.w > 0.0) {
        Shading p = gBufferShading(position, nextShape.xyz);
#if CULLS
        // A highlight near this point may lie in a cluster that keeps other lights. List 0 has them all.
        p.lightList = lightListAt(reason == REGULAR || reason == MAY_HIDE ? 0 : int(slopes.z));
#endif
        surroundings = brightness(light);
        lengthPerPixel = slopes.x;
        radiansPerPixel = slopes.y;
        light = addLights(p);
        float level = sqrt(brightness(light));
        // About what the cutoffs add to the level.
        float cutoffs = cutoffLight / (level + 0.02);
        nextDetail = vec4(level, cutoffs, cutoffs * cutoffs, 1.0 / max(reach * reach * reach * reach, 1.0));
#if KEEPS_SPECULAR
        nextSpecular = vec4(specularLight, reason);
#endif
    }
    nextLight = vec4(light, position.w);
}
