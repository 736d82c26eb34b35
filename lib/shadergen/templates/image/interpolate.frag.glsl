#include "output.glsl"
#include "lattices.glsl"

// The points that it discards keep their depth, so the shader's own pass runs on just those.
void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
#if EDGES
    int plane = int(texel.y >= foldRow) + int(texel.y >= 2 * foldRow) + int(texel.y >= 3 * foldRow);
    ivec2 cell = ivec2(texel.x, texel.y - plane * foldRow);
    if (isShaded(cell) && plane < 2) {
        discard;
    }
    bool isLeftEdge = plane == 1;
    ivec2 along = isLeftEdge ? ivec2(0, 1) : ivec2(1, 0);
    vec4 corner = cornerAt(cell);
    vec4 center = centerAt(cell);
    vec4 ends = corner + cornerAt(cell + along);
    // On the picture's border, the edge has a cell on one side only.
    bool onBorder = isLeftEdge ? cell.x == 0 || cell.x == lastCorner.x : cell.y == 0 || cell.y == lastCorner.y;
    vec4 centers = onBorder ? ends : center + centerAt(cell - along.yx);
    // A target with two more planes gets copies in them, which makes it the whole of the next lattice.
    write(plane == 3 ? corner : plane == 2 ? center : interpolated(0.25 * (ends + centers)));
#else
#if WHOLE_CELLS
    ivec2 cell = texel >> 1;
    ivec2 far = (texel + 1) >> 1;
#else
    ivec2 cell = texel;
    ivec2 far = cell + 1;
#endif
    if (isShaded(cell)) {
        discard;
    }
    vec4 below = cornerAt(cell) + cornerAt(ivec2(far.x, cell.y));
    vec4 mean = 0.25 * (below + (cornerAt(ivec2(cell.x, far.y)) + cornerAt(far)));
    write(far == cell ? mean : interpolated(mean));
#endif
}
