// Filtered reads of tables, cube maps and textures, by OpenGL's rules.
#if defined(SHADELAB_LOOKUPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SHADELAB_LOOKUPS_INL
#undef SHADELAB_LOOKUPS_INL
#else
#define SHADELAB_LOOKUPS_INL
#endif

#include <span>

#include "cpu/simd/lanes-inl.hpp"
#include "cpu/texture.hpp"
#include "scene/material.hpp"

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

/// Brings a texture coordinate into [0, 1].
HWY_API Real wrapped(Real u, Wrap wrap) {
    return clampSafely(wrap == Wrap::Repeat   ? fract(u)
                       : wrap == Wrap::Mirror ? 1.0 - abs(2.0 * fract(0.5 * u) - 1.0)
                                              : u);
}

/// The two texels about a coordinate along one side of a level, and the weight of the second.
struct TexelPair {
    Ints first;
    Ints second;
    Real weight;
};

HWY_API TexelPair texelsAbout(Real u, Ints side, Wrap wrap) {
    const Real place = fma(u, real(side), 0.5);
    const Ints second = truncated(place);
    const Ints first = hn::Sub(second, ints(1));
    const Ints last = hn::Sub(side, ints(1));
    const Real weight = place - real(second);
    if (wrap == Wrap::Repeat) {
        return {hn::IfThenElse(hn::Lt(first, ints(0)), last, first),
                hn::IfThenZeroElse(hn::Gt(second, last), second), weight};
    }
    return {hn::Max(first, ints(0)), hn::Min(second, last), weight};
}

/// Unscaled: green is 2^10 times too large and blue 2^20, or the squares of those.
template <bool kSquares>
HWY_API vec3 texelAt(const Texture& texture, Ints index) {
    const Ints bits = hn::GatherIndex(kInts, texture.texels.data(), index);
    const vec3 stored(real(hn::And(bits, ints(1023))), real(hn::And(bits, ints(1023 << 10))),
                      real(hn::And(bits, ints(1023 << 20))));
    return kSquares ? stored * stored : stored;
}

/// `at` is wrapped already.
template <bool kSquares>
HWY_API vec3 readLevel(const Texture& texture, const TextureMap& map, vec2 at, Ints level) {
    const Real shrink = hn::BitCast(kFloats, hn::ShiftLeft<23>(hn::Sub(ints(127), level)));
    const Ints width = hn::Max(truncated(shrink * texture.size.width), ints(1));
    const Ints height = hn::Max(truncated(shrink * texture.size.height), ints(1));
    const TexelPair x = texelsAbout(at.x, width, map.wrapU);
    const TexelPair y = texelsAbout(at.y, height, map.wrapV);
    const Ints start = hn::GatherIndex(kInts, texture.levelStarts.data(), level);
    const Ints lower = hn::Add(start, hn::Mul(y.first, width));
    const Ints upper = hn::Add(start, hn::Mul(y.second, width));
    return mix(mix(texelAt<kSquares>(texture, hn::Add(lower, x.first)),
                   texelAt<kSquares>(texture, hn::Add(lower, x.second)), x.weight),
               mix(texelAt<kSquares>(texture, hn::Add(upper, x.first)),
                   texelAt<kSquares>(texture, hn::Add(upper, x.second)), x.weight),
               y.weight);
}

/// `squaredStep` is the square of the longer side of a pixel, in texels of the first level.
template <bool kSquares>
HWY_API vec3 readTexture(const Texture& texture, const TextureMap& map, vec2 uv, Real squaredStep) {
    const vec2 at(wrapped(uv.x, map.wrapU), wrapped(uv.y, map.wrapV));
    const Ints lastLevel = ints(texture.levels - 1);
    const Real detail = min(0.5 * log2(max(squaredStep, 1.0)), real(lastLevel));
    const Ints level = indexWithin(truncated(detail), lastLevel);
    const Real between = detail - real(level);
    vec3 sum = readLevel<kSquares>(texture, map, at, level);
    if (!hn::AllFalse(kFloats, hn::Gt(between.lanes, hn::Zero(kFloats)))) {
        const Ints next = hn::Min(hn::Add(level, ints(1)), lastLevel);
        sum = mix(sum, readLevel<kSquares>(texture, map, at, next), between);
    }
    constexpr double kUnit = 1.0 / Texture::kFullScale;
    const vec3 scale(kUnit, kUnit / (1 << 10), kUnit / (1 << 20));
    return sum * (kSquares ? scale * scale : scale);
}

}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
