// What the guide pass wrote to its outputs of the same names: RGBA32F.
uniform sampler2DRect guidePlaceMap;    // guidePlace
uniform sampler2DRect guideShapeMap;    // guideShape
uniform sampler2DRect guideSlopesMap;   // guideSlopes
uniform sampler2DRect guideUvMap;       // guideUv
uniform sampler2DRect guideTangentMap;  // guideTangent
// RGBA32F, four texels a draw: diffuse, shininess; specular, roughness; ambient, metallic; powerTableRow.
uniform sampler2D materialMap;
uniform bool isCoarsest;  // in the first pass, which lights every point

layout(location = 0) out vec4 nextLight;
layout(location = 1) out vec4 nextShape;
layout(location = 2) out vec4 nextDetail;
layout(location = 3) out vec4 nextUntinted;

vec4 readGuide(sampler2DRect map) {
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

Shading guideShading(vec4 place, vec3 N) {
    Shading p = shadingAt(place.xyz, N, viewerFrom(place.xyz));
    vec4 diffuse = readMaterial(place.w, 0);
    vec4 specular = readMaterial(place.w, 1);
    vec4 ambient = readMaterial(place.w, 2);
    p.surface.diffuse = diffuse.rgb;
    p.surface.shininess = diffuse.a;
    p.surface.specular = specular.rgb;
    p.surface.roughness = specular.a;
    p.ambient = ambient.rgb;
    p.surface.metallic = ambient.a;
#if POWER_TABLE
    powerTableRow = readMaterial(place.w, 3).r;
#endif
#if READS_UV
    p.surface.uv = readGuide(guideUvMap).xy;
#endif
#if READS_TANGENTS
    vec4 tangent = readGuide(guideTangentMap);
    p.surface.T = tangent.xyz;
    p.surface.B = cross(N, tangent.xyz) * tangent.w;
#endif
    return p;
}

void main() {
    vec4 place = readGuide(guidePlaceMap);
    vec4 slopes = readGuide(guideSlopesMap);
    nextShape = readGuide(guideShapeMap);
    vec2 at = latticeCoordinates(gl_FragCoord.xy);
    bool isInherited = isLatticePoint(gl_FragCoord.xy);
    int reason = isCoarsest ? REGULAR : isInherited ? NOT_LIT : whyLit(at, nextShape.xyz, nextShape.w, place.w);

    vec3 light = readLattice(lightMap, at).rgb;
    nextDetail = readLattice(detailMap, at);
#if KEEPS_UNTINTED
    nextUntinted = readLattice(untintedMap, at);
    nextUntinted.a = isInherited ? nextUntinted.a : float(NOT_LIT);
#endif
    if (reason != NOT_LIT && place.w > 0.0) {
        Shading p = guideShading(place, nextShape.xyz);
#if CULLS
        // What hides near a point may be in a cluster that keeps other lights. List 0 has them all.
        p.lightList = reason == REGULAR || reason == MAY_HIDE ? 0 : int(slopes.z);
#endif
        surroundings = brightness(light);
        lengthPerPixel = slopes.x;
        radiansPerPixel = slopes.y;
        light = addLights(p);
        float level = sqrt(brightness(light));
        // About what the cutoffs add to the level.
        float cutoffs = cutoffLight / (level + 0.02);
        nextDetail = vec4(level, cutoffs, cutoffs * cutoffs, 1.0 / max(reach * reach * reach * reach, 1.0));
#if KEEPS_UNTINTED
        nextUntinted = vec4(untinted, reason);
#endif
    }
    nextLight = vec4(light, place.w);
}
