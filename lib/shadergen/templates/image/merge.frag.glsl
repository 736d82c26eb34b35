#include "output.glsl"
#include "lattices.glsl"

void main() {
    ivec2 cell = ivec2(gl_FragCoord.xy) >> 1;
    ivec2 odd = ivec2(gl_FragCoord.xy) & 1;
    write(odd.x != odd.y ? fetch(edgeMap, cell + ivec2(0, odd.y * foldRow)) : odd.x == 1 ? centerAt(cell) : cornerAt(cell));
}
