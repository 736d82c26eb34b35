// Filtered reads of tables and cube maps, by OpenGL's rules.
#if defined(SHADELAB_LOOKUPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SHADELAB_LOOKUPS_INL
#undef SHADELAB_LOOKUPS_INL
#else
#define SHADELAB_LOOKUPS_INL
#endif

#include <span>

#include "cpu/shade/texture.hpp"
#include "cpu/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {

/// The table has at least two entries, at even steps from t = 0 to 1.
HWY_API Real readTable(std::span<const float> table, Real t) {
    const int last = static_cast<int>(table.size()) - 1;
    const Real place = t * last;
    const Ints below = indexWithin(truncated(place), ints(last - 1));
    return mix(hn::GatherIndex(kFloats, table.data(), below),
               hn::GatherIndex(kFloats, table.data() + 1, below), place - real(below));
}

HWY_API vec3 gatheredVector(const float* numbers, Ints first) {
    return {hn::GatherIndex(kFloats, numbers, first), hn::GatherIndex(kFloats, numbers + 1, first),
            hn::GatherIndex(kFloats, numbers + 2, first)};
}

/// At a place in texels.
HWY_API vec3 readBilinear(const FloatImage& image, Real x, Real y) {
    const auto [width, height] = image.size;
    const Ints column = indexWithin(truncated(x - 0.5), ints(width - 2));
    const Ints row = indexWithin(truncated(y - 0.5), ints(height - 2));
    const Ints first = hn::Mul(hn::Add(hn::Mul(row, ints(width)), column), ints(3));
    const Real across = x - 0.5 - real(column);
    const float* lower = &image.pixels[0].x;
    const float* upper = &image.pixels[width].x;
    return mix(mix(gatheredVector(lower, first), gatheredVector(lower + 3, first), across),
               mix(gatheredVector(upper, first), gatheredVector(upper + 3, first), across),
               y - 0.5 - real(row));
}

HWY_API vec3 cubeTexel(const NormalCube& cube, Ints texel) {
    const auto* words = reinterpret_cast<const std::int32_t*>(cube.channels.data());
    const Ints offset = hn::Mul(texel, ints(3 * sizeof(std::uint16_t)));
    const Ints redGreen = hn::GatherOffset(kInts, words, offset);
    const Ints blue = hn::GatherOffset(kInts, words + 1, offset);
    const Ints low = ints(0xFFFF);
    return {real(hn::And(redGreen, low)), real(hn::And(hn::ShiftRight<16>(redGreen), low)),
            real(hn::And(blue, low))};
}

HWY_API vec3 readCube(const NormalCube& cube, vec3 v) {
    // OpenGL 3.3, table 3.19. Exactly one of onX, onY and onZ is 1.
    const vec3 size(abs(v.x), abs(v.y), abs(v.z));
    const Real onX = step(max(size.y, size.z), size.x);
    const Real onY = step(size.z, size.y) * (1.0 - onX);
    const Real onZ = 1.0 - onX - onY;
    const Real major = dot(v, vec3(onX, onY, onZ));
    const Real sign = 2.0 * step(0.0, major) - 1.0;
    const Real across = (onY + onZ * sign) * v.x - onX * sign * v.z;
    const Real down = onY * sign * v.z - (onX + onZ) * v.y;
    const Real face = 2.0 * onY + 4.0 * onZ + (0.5 - 0.5 * sign);

    const int stride = cube.side + 2;
    const Real half = 0.5 * cube.side;
    const Real scale = half / abs(major);
    const Real x = fma(across, scale, half + 0.5);
    const Real y = fma(down, scale, half + 0.5);
    const Ints row = truncated(fma(face, stride, floor(y)));
    const Ints first = indexWithin(hn::Add(hn::Mul(row, ints(stride)), truncated(x)),
                                   ints(6 * stride * stride - stride - 2));
    const Ints next = hn::Add(first, ints(stride));
    const vec3 upper = mix(cubeTexel(cube, first), cubeTexel(cube, hn::Add(first, ints(1))), fract(x));
    const vec3 lower = mix(cubeTexel(cube, next), cubeTexel(cube, hn::Add(next, ints(1))), fract(x));
    return mix(upper, lower, fract(y)) * (1.0 / cube.maxLevel);
}

}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
