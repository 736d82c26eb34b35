#include "output.glsl"
#include "lattices.glsl"

uniform ivec2 lastCorner;  // the last texel of cornerMap

// The points that it discards keep their depth, so the shader's own pass runs on just those.
void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
#if EDGES
    bool isLeftEdge = texel.y >= foldRow;
    ivec2 cell = ivec2(texel.x, isLeftEdge ? texel.y - foldRow : texel.y);
#elif WHOLE_CELLS
    ivec2 cell = texel >> 1;
#else
    ivec2 cell = texel;
#endif
    if (isShaded(cell)) {
        discard;
    }
#if EDGES
    ivec2 along = isLeftEdge ? ivec2(0, 1) : ivec2(1, 0);
    vec4 ends = cornerAt(cell) + cornerAt(cell + along);
    // On the picture's border, the edge has a cell on one side only.
    bool onBorder = isLeftEdge ? cell.x == 0 || cell.x == lastCorner.x : cell.y == 0 || cell.y == lastCorner.y;
    vec4 centers = onBorder ? ends : centerAt(cell) + centerAt(cell - along.yx);
    write(interpolated(0.25 * (ends + centers)));
#else
#if WHOLE_CELLS
    ivec2 far = (texel + 1) >> 1;
#else
    ivec2 far = cell + 1;
#endif
    vec4 below = cornerAt(cell) + cornerAt(ivec2(far.x, cell.y));
    vec4 mean = 0.25 * (below + (cornerAt(ivec2(cell.x, far.y)) + cornerAt(far)));
    write(far == cell ? mean : interpolated(mean));
#endif
}
