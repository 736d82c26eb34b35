// Where the shader runs on a lattice, neighbouring fragments are several pixels apart. These take the
// place of what would notice that. In any other tab they change nothing.
vec2 tuned_moved = vec2(0.0);
float tuned_spacing = 1.0;

#if FRAG_COORD
vec4 tuned_fragCoord() { return gl_FragCoord + vec4(tuned_moved, 0.0, 0.0); }
#endif
#if DERIVATIVES
float tuned_dFdx(float v) { return dFdx(v) / tuned_spacing; }
vec2 tuned_dFdx(vec2 v) { return dFdx(v) / tuned_spacing; }
vec3 tuned_dFdx(vec3 v) { return dFdx(v) / tuned_spacing; }
vec4 tuned_dFdx(vec4 v) { return dFdx(v) / tuned_spacing; }
float tuned_dFdy(float v) { return dFdy(v) / tuned_spacing; }
vec2 tuned_dFdy(vec2 v) { return dFdy(v) / tuned_spacing; }
vec3 tuned_dFdy(vec3 v) { return dFdy(v) / tuned_spacing; }
vec4 tuned_dFdy(vec4 v) { return dFdy(v) / tuned_spacing; }
float tuned_fwidth(float v) { return fwidth(v) / tuned_spacing; }
vec2 tuned_fwidth(vec2 v) { return fwidth(v) / tuned_spacing; }
vec3 tuned_fwidth(vec3 v) { return fwidth(v) / tuned_spacing; }
vec4 tuned_fwidth(vec4 v) { return fwidth(v) / tuned_spacing; }
#endif
#if MIPMAPS
vec4 tuned_texture(sampler2D s, vec2 p, float bias) { return texture(s, p, bias - log2(tuned_spacing)); }
vec4 tuned_texture(samplerCube s, vec3 p, float bias) { return texture(s, p, bias - log2(tuned_spacing)); }
vec4 tuned_texture(highp sampler3D s, vec3 p, float bias) { return texture(s, p, bias - log2(tuned_spacing)); }
vec4 tuned_texture(sampler2D s, vec2 p) { return tuned_texture(s, p, 0.0); }
vec4 tuned_texture(samplerCube s, vec3 p) { return tuned_texture(s, p, 0.0); }
vec4 tuned_texture(highp sampler3D s, vec3 p) { return tuned_texture(s, p, 0.0); }
#endif
