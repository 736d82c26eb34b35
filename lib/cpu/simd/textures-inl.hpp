// Trilinear texture filtering, by OpenGL's rules. It goes over a batch in several short loops: in one long
// one, the processor would wait for each vector's texels before it began the next.
#if defined(SHADELAB_TEXTURES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SHADELAB_TEXTURES_INL
#undef SHADELAB_TEXTURES_INL
#else
#define SHADELAB_TEXTURES_INL
#endif

#include <glm/mat2x2.hpp>

#include "cpu/simd/lanes-inl.hpp"
#include "cpu/simd/vector_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {

/// Cheaper than truncated(), for a whole number from 0 to 2^22.
HWY_API Ints wholeNumber(Real whole) {
    return hn::And(hn::BitCast(kInts, (whole + kRounder).lanes), ints((1 << 22) - 1));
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
    const Real whole = floor(place);
    const Ints second = wholeNumber(whole);
    const Ints first = hn::Sub(second, ints(1));
    const Ints last = hn::Sub(side, ints(1));
    const Real weight = place - whole;
    if (wrap == Wrap::Repeat) {
        return {hn::IfThenElse(hn::Lt(first, ints(0)), last, first),
                hn::IfThenZeroElse(hn::Gt(second, last), second), weight};
    }
    return {hn::Max(first, ints(0)), hn::Min(second, last), weight};
}

/// The square of the length, in texels, of a step of the mesh's texture coordinates.
HWY_API Real squaredTexels(const glm::mat2& toTexels, Real du, Real dv) {
    const Real x = du * toTexels[0].x + dv * toTexels[1].x;
    const Real y = du * toTexels[0].y + dv * toTexels[1].y;
    return x * x + y * y;
}

/// Sets x and y to the wrapped coordinates, and z to the level of detail. False if that is always 0.
HWY_API bool placeOnTexture(int count, const Texture& texture, const TextureMap& map,
                            const TexturePoints& points, Columns3& places) {
    const glm::mat3x2 place = map.transform;
    const glm::vec2 size(texture.size.width, texture.size.height);
    const glm::mat2 toTexels(place[0] * size, place[1] * size);
    const Real lastLevel = map.usesMipmaps ? texture.levels - 1 : 0;
    Real coarsest = 0.0;
    for (int i = 0; i < count; i += kLanes) {
        const Real u = loadAt(points.u, i);
        const Real v = loadAt(points.v, i);
        const Real across = squaredTexels(toTexels, loadAt(points.uPerX, i), loadAt(points.vPerX, i));
        const Real down = squaredTexels(toTexels, loadAt(points.uPerY, i), loadAt(points.vPerY, i));
        const Real wanted = 0.5 * log2(max(across, down));
        const Real detail = hn::IfThenElseZero(hn::Gt(max(across, down).lanes, Real(1.0).lanes),
                                               min(wanted, lastLevel).lanes);
        coarsest = max(coarsest, hn::IfThenElseZero(hn::FirstN(kFloats, count - i), detail.lanes));
        storeAt(places, i,
                vec3(wrapped(u * place[0].x + v * place[1].x + place[2].x, map.wrapU),
                     wrapped(u * place[0].y + v * place[1].y + place[2].y, map.wrapV), detail));
    }
    return !hn::AllFalse(kFloats, hn::Gt(coarsest.lanes, hn::Zero(kFloats)));
}

/// The four texels about each point in one level: first their numbers, then their bits.
struct TexelSquares {
    std::array<ColumnOf<std::int32_t>, 4> texels;
    Column across;
    Column up;
};

/// `coarser` is 0 for the level at or below each point's detail, and 1 for the next.
HWY_API void fetchTexels(int count, const Texture& texture, const TextureMap& map, const Columns3& places,
                         int coarser, TexelSquares& squares) {
    const Ints lastLevel = ints(texture.levels - 1);
    const vec2 size(texture.size.width, texture.size.height);
    const Wrap wrapU = map.wrapU;
    const Wrap wrapV = map.wrapV;
    for (int i = 0; i < count; i += kLanes) {
        const Ints level =
            indexWithin(hn::Add(wholeNumber(floor(loadAt(places.z, i))), ints(coarser)), lastLevel);
        const Real shrink = hn::BitCast(kFloats, hn::ShiftLeft<23>(hn::Sub(ints(127), level)));
        const Ints width = hn::Max(wholeNumber(floor(shrink * size.x)), ints(1));
        const TexelPair x = texelsAbout(loadAt(places.x, i), width, wrapU);
        const TexelPair y =
            texelsAbout(loadAt(places.y, i), hn::Max(wholeNumber(floor(shrink * size.y)), ints(1)), wrapV);
        const std::int32_t firstLevel = hn::GetLane(level);
        const Ints start = hn::AllTrue(kInts, hn::Eq(level, ints(firstLevel)))
                               ? ints(texture.levelStarts[firstLevel])
                               : hn::GatherIndex(kInts, texture.levelStarts.data(), level);
        const Ints lower = hn::Add(start, hn::Mul(y.first, width));
        const Ints upper = hn::Add(start, hn::Mul(y.second, width));
        hn::Store(hn::Add(lower, x.first), kInts, &squares.texels[0][i]);
        hn::Store(hn::Add(lower, x.second), kInts, &squares.texels[1][i]);
        hn::Store(hn::Add(upper, x.first), kInts, &squares.texels[2][i]);
        hn::Store(hn::Add(upper, x.second), kInts, &squares.texels[3][i]);
        storeAt(squares.across, i, x.weight);
        storeAt(squares.up, i, y.weight);
    }
    for (int i = 0; map.showsTexels && i < count; i += kLanes) {
        const Real isMagnified = step(loadAt(places.z, i), 0.0);
        for (Column* weight : {&squares.across, &squares.up}) {
            storeAt(*weight, i, mix(loadAt(*weight, i), step(0.5, loadAt(*weight, i)), isMagnified));
        }
    }
    // Plain loads, which on most processors are faster than a gather.
    const std::int32_t* texels = texture.texels.data();
    for (int i = 0; i < count; ++i) {
        squares.texels[0][i] = texels[squares.texels[0][i]];
        squares.texels[1][i] = texels[squares.texels[1][i]];
        squares.texels[2][i] = texels[squares.texels[2][i]];
        squares.texels[3][i] = texels[squares.texels[3][i]];
    }
}

/// Unscaled: green is 2^10 times too large and blue 2^20, or the squares of those.
template <bool kSquares>
HWY_API vec3 decoded(const std::int32_t& texels) {
    const Ints bits = hn::Load(kInts, &texels);
    const vec3 stored(real(hn::And(bits, ints(1023))), real(hn::And(bits, ints(1023 << 10))),
                      real(hn::And(bits, ints(1023 << 20))));
    return kSquares ? stored * stored : stored;
}

template <bool kSquares>
HWY_API vec3 filtered(const TexelSquares& squares, int i) {
    constexpr double kUnit = 1.0 / Texture::kFullScale;
    const vec3 scale(kUnit, kUnit / (1 << 10), kUnit / (1 << 20));
    const Real across = loadAt(squares.across, i);
    const vec3 lower =
        mix(decoded<kSquares>(squares.texels[0][i]), decoded<kSquares>(squares.texels[1][i]), across);
    const vec3 upper =
        mix(decoded<kSquares>(squares.texels[2][i]), decoded<kSquares>(squares.texels[3][i]), across);
    return mix(lower, upper, loadAt(squares.up, i)) * (kSquares ? scale * scale : scale);
}

template <bool kSquares>
HWY_API void sampleTexture(int count, const Texture& texture, const TextureMap& map,
                           const TexturePoints& points, Columns3& out) {
    Columns3 places;
    TexelSquares squares;
    const bool isMinified = placeOnTexture(count, texture, map, points, places);
    fetchTexels(count, texture, map, places, 0, squares);
    for (int i = 0; i < count; i += kLanes) {
        storeAt(out, i, filtered<kSquares>(squares, i));
    }
    if (isMinified) {
        fetchTexels(count, texture, map, places, 1, squares);
        for (int i = 0; i < count; i += kLanes) {
            storeAt(out, i, mix(loadAt(out, i), filtered<kSquares>(squares, i), fract(loadAt(places.z, i))));
        }
    }
}

}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
