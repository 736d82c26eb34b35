// GLSL's types and functions over SIMD lanes: a Real is one float for each of several points.
// Highway includes this once for each instruction set, so the guard toggles.
#if defined(SHADELAB_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SHADELAB_LANES_INL
#undef SHADELAB_LANES_INL
#else
#define SHADELAB_LANES_INL
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include <bit>
#include <glm/mat4x3.hpp>

#include "cpu/simd/columns.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::ScalableTag<std::int32_t>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
constexpr FloatTag kFloats;
constexpr IntTag kInts;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(kFloats));
static_assert(kLanes >= 4 && kLanes <= kMaxLanes);

/// Adding this to a float leaves the nearest whole number in its low bits.
constexpr double kRounder = 3 << 22;

/// Four floats of one point.
using QuadTag = hn::FixedTag<float, 4>;
using Quad = hn::Vec<QuadTag>;
constexpr QuadTag kQuad;

struct Real {
    Floats lanes;

    Real() = default;
    HWY_INLINE Real(Floats values) : lanes(values) {}
    HWY_INLINE Real(double value) : lanes(hn::Set(kFloats, static_cast<float>(value))) {}
    /// Only for a value that is the same in every lane.
    HWY_INLINE explicit operator int() const { return static_cast<int>(hn::GetLane(lanes)); }
};

struct vec2 {
    Real x;
    Real y;

    vec2() = default;
    HWY_INLINE vec2(Real first, Real second) : x(first), y(second) {}
};

struct vec3 {
    Real x;
    Real y;
    Real z;

    vec3() = default;
    HWY_INLINE explicit vec3(Real all) : x(all), y(all), z(all) {}
    HWY_INLINE vec3(Real first, Real second, Real third) : x(first), y(second), z(third) {}
};

// clang-format off
HWY_API Real operator+(Real a, Real b) { return hn::Add(a.lanes, b.lanes); }
HWY_API Real operator-(Real a, Real b) { return hn::Sub(a.lanes, b.lanes); }
HWY_API Real operator*(Real a, Real b) { return hn::Mul(a.lanes, b.lanes); }
HWY_API Real operator/(Real a, Real b) { return hn::Div(a.lanes, b.lanes); }
HWY_API Real operator-(Real a) { return hn::Neg(a.lanes); }

HWY_API vec3 operator+(vec3 a, vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
HWY_API vec3 operator-(vec3 a, vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
HWY_API vec3 operator*(vec3 a, vec3 b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
HWY_API vec3 operator*(vec3 a, Real b) { return {a.x * b, a.y * b, a.z * b}; }
HWY_API vec3 operator*(Real a, vec3 b) { return b * a; }
HWY_API vec3 operator/(vec3 a, Real b) { return a * (1.0 / b); }
HWY_API vec3 operator-(vec3 a) { return {-a.x, -a.y, -a.z}; }

HWY_API Real fma(Real a, Real b, Real c) { return hn::MulAdd(a.lanes, b.lanes, c.lanes); }
HWY_API Real min(Real a, Real b) { return hn::Min(a.lanes, b.lanes); }
HWY_API Real max(Real a, Real b) { return hn::Max(a.lanes, b.lanes); }
HWY_API Real clamp(Real x, Real low, Real high) { return min(max(x, low), high); }
HWY_API Real abs(Real x) { return hn::Abs(x.lanes); }
HWY_API Real floor(Real x) { return hn::Floor(x.lanes); }
HWY_API Real fract(Real x) { return x - floor(x); }
HWY_API Real sqrt(Real x) { return hn::Sqrt(x.lanes); }
HWY_API Real mix(Real a, Real b, Real t) { return fma(b - a, t, a); }
HWY_API vec3 mix(vec3 a, vec3 b, Real t) { return {mix(a.x, b.x, t), mix(a.y, b.y, t), mix(a.z, b.z, t)}; }
HWY_API Real step(Real edge, Real x) { return hn::IfThenElseZero(hn::Ge(x.lanes, edge.lanes), Real(1.0).lanes); }
HWY_API Real sin(Real x) { return hn::Sin(kFloats, x.lanes); }
HWY_API Real cos(Real x) { return hn::Cos(kFloats, x.lanes); }
HWY_API Real acos(Real x) { return hn::Acos(kFloats, x.lanes); }
HWY_API Real dot(vec3 a, vec3 b) { return fma(a.z, b.z, fma(a.y, b.y, a.x * b.x)); }
HWY_API Real length(vec3 v) { return sqrt(dot(v, v)); }
HWY_API vec3 cross(vec3 a, vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }

HWY_API Ints ints(std::int32_t value) { return hn::Set(kInts, value); }
HWY_API Ints truncated(Real x) { return hn::ConvertTo(kInts, x.lanes); }
HWY_API Real real(Ints whole) { return hn::ConvertTo(kFloats, whole); }
HWY_API vec3 broadcast(const glm::vec3& v) { return {v.x, v.y, v.z}; }
HWY_API Real loadAt(const Column& column, int i) { return hn::Load(kFloats, column.data() + i); }
HWY_API vec3 loadAt(const Columns3& c, int i) { return {loadAt(c.x, i), loadAt(c.y, i), loadAt(c.z, i)}; }
HWY_API void storeAt(Column& column, int i, Real value) { hn::Store(value.lanes, kFloats, column.data() + i); }
// clang-format on

HWY_API void storeAt(Columns3& columns, int i, vec3 value) {
    storeAt(columns.x, i, value.x);
    storeAt(columns.y, i, value.y);
    storeAt(columns.z, i, value.z);
}

HWY_API vec3 transformed(const glm::mat4x3& matrix, vec3 point) {
    return broadcast(matrix[3]) + broadcast(matrix[0]) * point.x + broadcast(matrix[1]) * point.y +
           broadcast(matrix[2]) * point.z;
}

/// Clamps to [0, 1], and takes NaN to 0 on every processor.
HWY_API Real clampSafely(Real x) {
    return hn::IfThenElseZero(hn::Gt(x.lanes, hn::Zero(kFloats)), min(x, 1.0).lanes);
}

HWY_API unsigned bitsOf(hn::Mask<IntTag> mask) {
    std::uint8_t bytes[8] = {};
    hn::StoreMaskBits(kInts, mask, bytes);
    return bytes[0] | unsigned{bytes[1]} << 8;
}

/// Appends the lanes that a mask selects, and returns how many. May write kLanes values.
/// Highway 1.0's CompressStore copies a table at each call on AVX2.
HWY_API int appendSelected(Ints values, hn::Mask<IntTag> selected, std::int32_t* out) {
    hn::StoreU(values, kInts, out);
    int count = 0;
    for (unsigned bits = bitsOf(selected); bits != 0; bits &= bits - 1) {
        out[count++] = out[std::countr_zero(bits)];
    }
    return count;
}

/// An index that is safe to gather with, whatever an unused lane held.
HWY_API Ints indexWithin(Ints index, Ints last) {
    return hn::Min(hn::Max(index, hn::Zero(kInts)), last);
}

/// For x > 0.
HWY_API Real inversesqrt(Real x) {
#if HWY_ARCH_X86
    // One Newton step takes the 12 bits of the estimate to 22.
    const Real estimate = hn::ApproximateReciprocalSqrt(x.lanes);
    return fma(fma(x * estimate, estimate, -1.0), estimate * -0.5, estimate);
#else
    return 1.0 / sqrt(x);
#endif
}

// Highway's Log and Exp are good to the last bit or two, at about twice the cost of these.

/// For x > 0. The relative error is 1e-5, also near 1, where a high exponent multiplies it.
HWY_API Real log2(Real x) {
    constexpr std::int32_t kRootOfHalf = 0x3F3504F3;
    const Ints bits = hn::BitCast(kInts, x.lanes);
    const Ints exponent = hn::ShiftRight<23>(hn::Sub(bits, ints(kRootOfHalf)));
    const Real f = Real(hn::BitCast(kFloats, hn::Sub(bits, hn::ShiftLeft<23>(exponent)))) - 1.0;
    const Real f2 = f * f;
    const Real high = fma(fma(f, -0.202289264, 0.316898187), f2, fma(f, -0.366925771, 0.479925573));
    return fma(fma(high, f2, fma(f, -0.721195752, 1.44270044)), f, real(exponent));
}

/// The relative error is 1e-5. Results under 2^-80 are 0, since products of them would be slow denormals.
HWY_API Real exp2(Real x) {
    const Real bounded = min(x, 127.0);
    const Real rounded = bounded + kRounder;
    const Ints whole = hn::BitCast(kInts, rounded.lanes);
    const Real f = bounded - (rounded - kRounder);
    const Real slope = fma(fma(fma(f, 0.00965671029, 0.0558382829), f, 0.240225301), f, 0.693136734);
    const Ints bits = hn::Add(hn::BitCast(kInts, fma(slope, f, 1.0).lanes), hn::ShiftLeft<23>(whole));
    return hn::IfThenElseZero(hn::Gt(x.lanes, Real(-80.0).lanes), hn::BitCast(kFloats, bits));
}

HWY_API Real exp(Real x) {
    return exp2(x * 1.44269504089);
}

HWY_API Real pow(Real x, Real y) {
    return exp2(y * log2(x));
}

}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
