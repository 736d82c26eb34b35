// GLSL's built-in functions, as a GPU's compiler expands them. One that takes scalars is applied to each component.
// One that takes a vec4 or a mat4 gets shorter values padded with zeros or with the identity, which then fold away.

// Single instructions that GLSL has no name for.
uint floatToHalf(float x);
float halfToFloat(uint bits);

float gpu_radians(float x) { return x * 0.017453293; }
float gpu_degrees(float x) { return x * 57.29578; }
float gpu_exp(float x) { return exp2(x * 1.442695); }
float gpu_log(float x) { return log2(x) * 0.6931472; }
float gpu_tan(float x) { return sin(x) / cos(x); }
float gpu_sinh(float x) { return 0.5 * (exp(x) - exp(-x)); }
float gpu_cosh(float x) { return 0.5 * (exp(x) + exp(-x)); }
float gpu_asinh(float x) { return sign(x) * log(abs(x) + sqrt(x * x + 1.0)); }
float gpu_acosh(float x) { return log(x + sqrt(x * x - 1.0)); }
float gpu_atanh(float x) { return 0.5 * log((1.0 + x) / (1.0 - x)); }
float gpu_tanh(float x) {
    float e = exp(2.0 * clamp(x, -10.0, 10.0));
    return (e - 1.0) / (e + 1.0);
}

// Abramowitz and Stegun, Handbook of Mathematical Functions, 4.4.45 and 4.4.47.
float gpu_asin(float x) {
    float a = abs(x);
    return sign(x) * (1.5707963 - sqrt(1.0 - a) * (1.5707288 + a * (-0.2121144 + a * (0.074261 - a * 0.0187293))));
}
float gpu_acos(float x) { return 1.5707963 - asin(x); }
float gpu_atan(float x) {
    float t = min(abs(x), 1.0) / max(abs(x), 1.0);
    float s = t * t;
    float angle = t * (0.999866 + s * (-0.3302995 + s * (0.180141 + s * (-0.085133 + s * 0.0208351))));
    return sign(x) * (abs(x) > 1.0 ? 1.5707963 - angle : angle);
}
float gpu_atan(float y, float x) {
    bool isLeft = x <= 0.0;
    float s = isLeft ? abs(x) : y;
    float t = isLeft ? y : abs(x);
    float angle = atan(abs(x) == abs(y) ? 1.0 : abs(s / t)) + (isLeft ? 1.5707963 : 0.0);
    return min(y, 1.0 / t) < 0.0 ? -angle : angle;
}

// The compiler answers this.
bool isConstantEqualTo(float x, float value);
float gpu_pow(float x, float y) {
    if (isConstantEqualTo(y, 0.0)) return 1.0;
    if (isConstantEqualTo(y, 1.0)) return x;
    if (isConstantEqualTo(y, 2.0)) return x * x;
    if (isConstantEqualTo(y, 3.0)) return x * x * x;
    if (isConstantEqualTo(y, 4.0)) return (x * x) * (x * x);
    if (isConstantEqualTo(y, 0.5)) return sqrt(x);
    return exp2(y * log2(x));
}

int gpu_abs(int x) { return max(x, -x); }
int gpu_sign(int x) { return clamp(x, -1, 1); }
float gpu_mod(float x, float y) { return isConstantEqualTo(y, 1.0) ? fract(x) : x - y * floor(x / y); }
float gpu_modf(float x, out float whole) {
    whole = trunc(x);
    return x - whole;
}
float gpu_clamp(float x, float low, float high) { return min(max(x, low), high); }
int gpu_clamp(int x, int low, int high) { return min(max(x, low), high); }
uint gpu_clamp(uint x, uint low, uint high) { return min(max(x, low), high); }
float gpu_mix(float a, float b, float t) { return a + t * (b - a); }
float gpu_step(float edge, float x) { return x < edge ? 0.0 : 1.0; }
float gpu_smoothstep(float low, float high, float x) {
    float t = clamp((x - low) / (high - low), 0.0, 1.0);
    return t * t * (3.0 - 2.0 * t);
}
float gpu_fma(float a, float b, float c) { return a * b + c; }
float gpu_fwidth(float x) { return abs(dFdx(x)) + abs(dFdy(x)); }
bool gpu_isnan(float x) { return (floatBitsToUint(x) << 1) > 0xff000000u; }
bool gpu_isinf(float x) { return (floatBitsToUint(x) << 1) == 0xff000000u; }
float gpu_ldexp(float x, int exponent) { return x * intBitsToFloat((exponent + 127) << 23); }
float gpu_frexp(float x, out int exponent) {
    exponent = ((floatBitsToInt(x) >> 23) & 255) - 126;
    return uintBitsToFloat((floatBitsToUint(x) & 0x807fffffu) | 0x3f000000u);
}

float gpu_dot(vec4 a, vec4 b) { return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w; }
float gpu_length(vec4 v) { return sqrt(dot(v, v)); }
float gpu_distance(vec4 a, vec4 b) { return length(a - b); }
vec4 gpu_normalize(vec4 v) { return v * inversesqrt(dot(v, v)); }
vec3 gpu_cross(vec3 a, vec3 b) { return a.yzx * b.zxy - a.zxy * b.yzx; }
vec4 gpu_reflect(vec4 I, vec4 N) { return I - 2.0 * dot(N, I) * N; }
vec4 gpu_faceforward(vec4 N, vec4 I, vec4 reference) { return dot(reference, I) < 0.0 ? N : -N; }
vec4 gpu_refract(vec4 I, vec4 N, float eta) {
    float cosine = dot(N, I);
    float k = 1.0 - eta * eta * (1.0 - cosine * cosine);
    return k < 0.0 ? vec4(0.0) : eta * I - (eta * cosine + sqrt(k)) * N;
}

// The vector that is at right angles to three others, from the minors of their matrix.
vec4 normalTo(vec4 a, vec4 b, vec4 c) {
    return vec4(dot(a.yzw, cross(b.yzw, c.yzw)), -dot(a.xzw, cross(b.xzw, c.xzw)),
                dot(a.xyw, cross(b.xyw, c.xyw)), -dot(a.xyz, cross(b.xyz, c.xyz)));
}
float gpu_determinant(mat4 m) { return dot(m[0], normalTo(m[1], m[2], m[3])); }
mat4 gpu_inverse(mat4 m) {
    return transpose(mat4(normalTo(m[1], m[2], m[3]), -normalTo(m[0], m[2], m[3]),
                          normalTo(m[3], m[0], m[1]), -normalTo(m[2], m[0], m[1]))) / determinant(m);
}

uint gpu_bitfieldExtract(uint x, int offset, int bits) { return x << (32 - offset - bits) >> (32 - bits); }
int gpu_bitfieldExtract(int x, int offset, int bits) { return x << (32 - offset - bits) >> (32 - bits); }
uint gpu_bitfieldInsert(uint x, uint given, int offset, int bits) {
    return x ^ ((x ^ (given << offset)) & (~0u >> (32 - bits) << offset));
}
int gpu_bitfieldInsert(int x, int given, int offset, int bits) {
    return int(bitfieldInsert(uint(x), uint(given), offset, bits));
}
uint gpu_bitfieldReverse(uint x) {
    x = (x >> 1 & 0x55555555u) | (x & 0x55555555u) << 1;
    x = (x >> 2 & 0x33333333u) | (x & 0x33333333u) << 2;
    x = (x >> 4 & 0x0f0f0f0fu) | (x & 0x0f0f0f0fu) << 4;
    x = (x >> 8 & 0x00ff00ffu) | (x & 0x00ff00ffu) << 8;
    return x >> 16 | x << 16;
}
int gpu_bitfieldReverse(int x) { return int(bitfieldReverse(uint(x))); }
int gpu_findMSB(int x) { return findMSB(uint(x ^ (x >> 31))); }
int gpu_findLSB(int x) { return findMSB(uint(x & -x)); }
int gpu_findLSB(uint x) { return findLSB(int(x)); }
uint gpu_uaddCarry(uint a, uint b, out uint carry) {
    carry = uint(a + b < a);
    return a + b;
}
uint gpu_usubBorrow(uint a, uint b, out uint borrow) {
    borrow = uint(a < b);
    return a - b;
}
// The high half is only near the true one, which costs as much.
void gpu_umulExtended(uint a, uint b, out uint high, out uint low) {
    high = (a >> 16) * (b >> 16);
    low = a * b;
}
void gpu_imulExtended(int a, int b, out int high, out int low) {
    high = (a >> 16) * (b >> 16);
    low = a * b;
}

uint packShorts(uvec2 v) { return (v.x & 0xffffu) | v.y << 16; }
uint packBytes(uvec4 v) { return (v.x & 255u) | (v.y & 255u) << 8 | (v.z & 255u) << 16 | v.w << 24; }
uint gpu_packHalf2x16(vec2 v) { return floatToHalf(v.x) | floatToHalf(v.y) << 16; }
uint gpu_packUnorm2x16(vec2 v) { return packShorts(uvec2(round(clamp(v, 0.0, 1.0) * 65535.0))); }
uint gpu_packSnorm2x16(vec2 v) { return packShorts(uvec2(ivec2(round(clamp(v, -1.0, 1.0) * 32767.0)))); }
uint gpu_packUnorm4x8(vec4 v) { return packBytes(uvec4(round(clamp(v, 0.0, 1.0) * 255.0))); }
uint gpu_packSnorm4x8(vec4 v) { return packBytes(uvec4(ivec4(round(clamp(v, -1.0, 1.0) * 127.0)))); }
vec2 gpu_unpackHalf2x16(uint x) { return vec2(halfToFloat(x), halfToFloat(x >> 16)); }
vec2 gpu_unpackUnorm2x16(uint x) { return vec2(x & 0xffffu, x >> 16) / 65535.0; }
vec2 gpu_unpackSnorm2x16(uint x) { return max(vec2(ivec2(x << 16, x) >> 16) / 32767.0, -1.0); }
vec4 gpu_unpackUnorm4x8(uint x) { return vec4(uvec4(x, x >> 8, x >> 16, x >> 24) & 255u) / 255.0; }
vec4 gpu_unpackSnorm4x8(uint x) { return max(vec4(ivec4(x << 24, x << 16, x << 8, x) >> 24) / 127.0, -1.0); }
