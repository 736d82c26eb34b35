uniform sampler2DRect cornerMap;  // the lattice so far, whose points are the corners of its cells
uniform sampler2DRect centerMap;  // the centre of each cell
uniform sampler2DRect edgeMap;    // the middle of each cell's bottom edge, and from `foldRow` on, of its left edge
uniform sampler2DRect blockMap;   // above 0.5 for the blocks of cells that the shader is to run in
uniform int foldRow;              // of edgeMap, or of the target that will be it
uniform ivec2 lastCorner;         // the last point of cornerMap
uniform int planeRows;            // of cornerMap, if it is in planes

// Eight cells fill two quads side by side, which is also one vector of a software renderer.
const ivec2 BLOCK = ivec2(4, 2);

// The nearest texel, also from outside the texture.
vec4 fetch(sampler2DRect map, ivec2 texel) {
#if ES
    // On llvmpipe, texelFetch() makes a light shader's frame a tenth slower.
    vec2 size = vec2(textureSize(map, 0));
    return texture(map, clamp(vec2(texel) + 0.5, vec2(0.5), size - 0.5) / size);
#else
    return texture(map, vec2(texel) + 0.5);
#endif
}

vec4 cornerAt(ivec2 cell) {
#if IN_PLANES
    // The four kinds of point lie one above another: bottom edges, left edges, centres and corners.
    ivec2 point = clamp(cell, ivec2(0), lastCorner);
    int plane = ((point.x & 1) + 2 * (point.y & 1) + 3) & 3;
    return fetch(cornerMap, (point >> 1) + ivec2(0, plane * planeRows));
#else
    return fetch(cornerMap, cell);
#endif
}

vec4 centerAt(ivec2 cell) {
    return fetch(centerMap, cell);
}

bool isShaded(ivec2 cell) {
    return fetch(blockMap, cell >> ivec2(2, 1)).r > 0.5;
}
