layout(location = 0) out vec4 shadelab_fragColor;
layout(location = 1) out vec4 shadelab_recorded;
vec4 shadelab_color = vec4(0.0);

#if LATTICE
uniform vec4 shadelab_lattice;  // the first point's gl_FragCoord, the pixels between points, and -log2 of that
uniform vec3 shadelab_fold;     // from row z on the target holds a second lattice, which xy moves into place

vec4 shadelab_fragCoord() {
    vec2 first = shadelab_lattice.xy + step(shadelab_fold.z, gl_FragCoord.y) * shadelab_fold.xy;
    return vec4(floor(gl_FragCoord.xy) * shadelab_lattice.z + first, gl_FragCoord.zw);
}
#elif MOSAIC
uniform vec3 shadelab_tiles[2];  // the first tile's corner and the tiles' side; the stride between tiles

vec4 shadelab_fragCoord() {
    vec2 tile = floor(gl_FragCoord.xy / shadelab_tiles[0].z);
    vec2 corner = 2.0 * floor(0.5 * (shadelab_tiles[0].xy + tile * shadelab_tiles[1].xy));
    return vec4(corner + gl_FragCoord.xy - tile * shadelab_tiles[0].z, gl_FragCoord.zw);
}
#else
vec4 shadelab_fragCoord() {
    return gl_FragCoord;
}
#endif

#if MESHES
in vec3 shadelab_vPosition;
in vec3 shadelab_vNormal;
in vec2 shadelab_vUv;
in vec4 shadelab_vColor;

vec4 shadelab_position() { return vec4(shadelab_vPosition, 1.0); }
vec4 shadelab_normal() { return vec4(shadelab_vNormal, 0.0); }
vec4 shadelab_uv() { return vec4(shadelab_vUv, 0.0, 1.0); }
vec4 shadelab_vertexColor() { return shadelab_vColor; }
#else
uniform vec2 shadelab_size;  // the picture's, in pixels

#if VERTEX
vec4 shadelab_uv() { return vec4(gl_VertexID == 1 ? 2.0 : 0.0, gl_VertexID == 2 ? 2.0 : 0.0, 0.0, 1.0); }
#else
vec4 shadelab_uv() { return vec4(shadelab_fragCoord().xy / shadelab_size, 0.0, 1.0); }
#endif
vec4 shadelab_position() { return vec4(2.0 * shadelab_uv().xy - 1.0, 0.0, 1.0); }
vec4 shadelab_normal() { return vec4(0.0, 0.0, 1.0, 0.0); }
vec4 shadelab_vertexColor() { return vec4(1.0); }
#endif
