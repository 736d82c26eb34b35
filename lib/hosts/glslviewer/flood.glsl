// One step of Rong and Tan, "Jump Flooding in GPU with Applications to Voronoi Diagram and Distance Transform".
// A texel holds the place of the nearest seed so far in xy, or zero if it knows none.
uniform sampler2D u_floodSrc;
uniform int u_floodIndex;
uniform int u_floodTotal;
uniform vec2 u_resolution;

void main() {
    vec2 here = gl_FragCoord.xy / u_resolution;
    vec2 jump = exp2(float(u_floodTotal - u_floodIndex - 1)) / u_resolution;
    vec4 nearest = vec4(0.0);
    float least = 1e30;
    for (int tap = 0; tap < 9; ++tap) {
        vec4 seed = textureLod(u_floodSrc, here + jump * vec2(tap / 3 - 1, tap % 3 - 1), 0.0);
        float apart = distance(seed.xy, here);
        if (seed.xy != vec2(0.0) && apart <= least) {
            least = apart;
            nearest = seed;
        }
    }
    gl_FragColor = nearest;
}
