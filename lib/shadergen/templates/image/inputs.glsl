layout(location = 0) out vec4 shadelab_fragColor;
layout(location = 1) out vec4 shadelab_recorded;
layout(location = 2) out vec4 shadelab_recordedOfVertex;
layout(location = 3) out vec4 shadelab_recordedOfBackdrop;
uniform vec2 shadelab_size;  // the picture's, in pixels
vec4 shadelab_color = vec4(0.0);

#if LATTICE
uniform vec4 shadelab_lattice;  // the first point's gl_FragCoord, the pixels between points, and -log2 of that
uniform vec3 shadelab_fold;     // from row z on the target holds a second lattice, which xy moves into place

vec4 shadelab_pixel() {
    vec2 first = shadelab_lattice.xy + step(shadelab_fold.z, gl_FragCoord.y) * shadelab_fold.xy;
    return vec4(floor(gl_FragCoord.xy) * shadelab_lattice.z + first, gl_FragCoord.zw);
}
#elif MOSAIC
uniform vec3 shadelab_tiles[2];  // the first tile's corner and the tiles' side; the stride between tiles

vec4 shadelab_pixel() {
    vec2 tile = floor(gl_FragCoord.xy / shadelab_tiles[0].z);
    vec2 corner = 2.0 * floor(0.5 * (shadelab_tiles[0].xy + tile * shadelab_tiles[1].xy));
    return vec4(corner + gl_FragCoord.xy - tile * shadelab_tiles[0].z, gl_FragCoord.zw);
}
#else
vec4 shadelab_pixel() {
    return gl_FragCoord;
}
#endif

vec4 shadelab_fragCoord() {
#if FLIPS_Y
    return vec4(0.0, shadelab_size.y, 0.0, 0.0) + vec4(1.0, -1.0, 1.0, 1.0) * shadelab_pixel();
#else
    return shadelab_pixel();
#endif
}

#if MESHES && VERTEX
#include "attributes.glsl"
#elif MESHES
in vec3 shadelab_vPosition;
in vec3 shadelab_vNormal;
in vec2 shadelab_vUv;
in vec2 shadelab_vSecondUv;
in vec4 shadelab_vTangent;
in vec4 shadelab_vColor;

vec4 shadelab_position() { return vec4(shadelab_vPosition, 1.0); }
vec4 shadelab_normal() { return vec4(shadelab_vNormal, 0.0); }
vec4 shadelab_uv() { return vec4(shadelab_vUv, 0.0, 1.0); }
vec4 shadelab_secondUv() { return vec4(shadelab_vSecondUv, 0.0, 1.0); }
vec4 shadelab_tangent() { return shadelab_vTangent; }
vec4 shadelab_vertexColor() { return shadelab_vColor; }
#else
#if VERTEX
vec4 shadelab_uv() { return vec4(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0, 0.0, 1.0); }
#else
vec4 shadelab_uv() { return vec4(shadelab_fragCoord().xy / shadelab_size, 0.0, 1.0); }
#endif
vec4 shadelab_secondUv() { return shadelab_uv(); }
vec4 shadelab_position() { return vec4(2.0 * shadelab_uv().xy - 1.0, 0.0, 1.0); }
vec4 shadelab_normal() { return vec4(0.0, 0.0, 1.0, 0.0); }
vec4 shadelab_tangent() { return vec4(1.0, 0.0, 0.0, 1.0); }
vec4 shadelab_vertexColor() { return vec4(1.0); }

uniform mat3 shadelab_face;  // from (s, t, 1) on this face of a cube to a direction
vec3 shadelab_ray() { return normalize(shadelab_face * vec3(shadelab_position().xy, 1.0)); }
#endif

uniform mat4 shadelab_shadowMatrix;  // from the world to the shadow map's UV and depth

vec4 shadelab_bitangent() { return vec4(cross(shadelab_normal().xyz, shadelab_tangent().xyz) * shadelab_tangent().w, 0.0); }
mat3 shadelab_tangentFrame() { return mat3(shadelab_tangent().xyz, shadelab_bitangent().xyz, shadelab_normal().xyz); }
vec4 shadelab_shadowPosition() { return shadelab_shadowMatrix * shadelab_position(); }
