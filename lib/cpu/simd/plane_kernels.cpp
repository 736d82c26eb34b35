#include "cpu/simd/plane_kernels.hpp"

#include <cstring>

#include "cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/simd/plane_kernels.cpp"
#include <hwy/foreach_target.h>

#include "cpu/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {
namespace {

HWY_INLINE Real valuesAt(const Plane<float>& plane, int pixel) {
    return hn::LoadU(kFloats, plane.data() + pixel);
}

HWY_INLINE Ints valuesAt(const Plane<std::int32_t>& plane, int pixel) {
    return hn::LoadU(kInts, plane.data() + pixel);
}

HWY_INLINE Ints lowByte(Real x) {
    return hn::And(hn::BitCast(kInts, x.lanes), ints(255));
}

/// From linear light in [0, 1] to the nearest of 256 levels.
HWY_INLINE Ints levelOf(Real linear, Encoding encoding) {
    if (encoding == Encoding::Linear) {
        return lowByte(fma(linear, 255.0, kRounder));
    }
    // A polynomial in the square root, within 0.04 of a level.
    const Real s = sqrt(linear);
    const Real high = fma(fma(s, 277.12551, -1203.40063), linear, fma(s, 2186.68425, -2173.86104));
    const Real low = fma(fma(s, 1314.91128, -541.782201), linear, fma(s, 406.214824, -10.8871784));
    const Real curve = fma(high, linear * linear, low);
    const Real line = linear * (12.92 * 255);
    return lowByte(
        Real(hn::IfThenElse(hn::Le(linear.lanes, Real(0.0031308).lanes), line.lanes, curve.lanes)) +
        kRounder);
}

/// Rgba8, on a little-endian processor.
HWY_INLINE Ints packed(vec3 color, Encoding encoding) {
    return hn::Or(hn::Or(levelOf(color.x, encoding), hn::ShiftLeft<8>(levelOf(color.y, encoding))),
                  hn::ShiftLeft<16>(levelOf(color.z, encoding)));
}
static_assert(std::endian::native == std::endian::little);

HWY_INLINE vec3 clampedAt(const ColorPlanes& planes, int pixel) {
    return {clampSafely(valuesAt(planes[0], pixel)), clampSafely(valuesAt(planes[1], pixel)),
            clampSafely(valuesAt(planes[2], pixel))};
}

HWY_INLINE void storePixels(Ints rgba, int count, Rgba8* out) {
    if (count >= kLanes) {
        hn::StoreU(hn::BitCast(hn::ScalableTag<std::uint8_t>(), rgba), hn::ScalableTag<std::uint8_t>(),
                   &out->r);
        return;
    }
    HWY_ALIGN std::int32_t values[kLanes];
    hn::Store(rgba, kInts, values);
    std::memcpy(static_cast<void*>(out), values, count * sizeof(Rgba8));
}

constexpr std::array<int, 4> kCornerOffsets = {0, kPatchSide, kPatchSide* kStride, kPatchSide*(kStride + 1)};

/// A patch's pixels, row by row, fill this many vectors.
constexpr int kPatchVectors = kPatchArea / kLanes;

/// One vector's worth of rows.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> loadRows(Tag tag, const hn::TFromD<Tag>* first) {
    if constexpr (hn::MaxLanes(Tag()) == kPatchSide) {
        return hn::LoadU(tag, first);
    } else {
        constexpr hn::Half<Tag> kHalf;
        return hn::Combine(tag, loadRows(kHalf, first + hn::MaxLanes(kHalf) / kPatchSide * kStride),
                           loadRows(kHalf, first));
    }
}

template <typename Tag>
HWY_INLINE void storeRows(hn::Vec<Tag> values, Tag tag, float* first) {
    if constexpr (hn::MaxLanes(Tag()) == kPatchSide) {
        hn::StoreU(values, tag, first);
    } else {
        constexpr hn::Half<Tag> kHalf;
        storeRows(hn::LowerHalf(kHalf, values), kHalf, first);
        storeRows(hn::UpperHalf(kHalf, values), kHalf, first + hn::MaxLanes(kHalf) / kPatchSide * kStride);
    }
}

/// How much the pixels of a patch, from the i-th on, take from one corner.
HWY_INLINE Real cornerWeights(const Patch& patch, const PatchSources& sources, int corner, int i) {
    const int pixel = patch.pixel + i / kPatchSide * kStride;
    const int at = patch.pixel + kCornerOffsets[corner];
    const Ints keys = loadRows(kInts, &sources.keys[pixel]);
    const Ints differences =
        hn::Or(hn::And(hn::Xor(keys, ints(sources.keys[at])), ints(kSurfaceBits)),
               hn::Xor(hn::LoadU(kInts, sources.signatures + i), ints(patch.corners[corner].signature)));
    const Real inverseDepth = sources.inverseDepths[at];
    const Real gap = abs(loadRows(kFloats, &sources.inverseDepths[pixel]) - inverseDepth);
    const Floats bend = hn::BitCast(kFloats, hn::AndNot(ints(kSurfaceBits), keys));
    const auto alike = hn::And(hn::Le(gap.lanes, (inverseDepth * (sources.depthStep * kPatchSide)).lanes),
                               hn::Le(bend, Real(patch.corners[corner].maxBend).lanes));
    return hn::IfThenElseZero(hn::And(hn::RebindMask(kFloats, hn::Eq(differences, ints(0))), alike),
                              hn::LoadU(kFloats, &kCornerShares[corner][i]));
}

/// What the pixels of one vector take from each corner.
struct PatchWeights {
    Real first;
    Real second;
    Real third;
    Real fourth;
    hn::Mask<FloatTag> wanted;

    // Declared, as GCC compiles an implicit constructor without the instruction set that NEON's types need.
    PatchWeights() = default;
    HWY_INLINE PatchWeights(Real a, Real b, Real c, Real d, hn::Mask<FloatTag> mask)
        : first(a), second(b), third(c), fourth(d), wanted(mask) {}
};

HWY_INLINE Real cornerLight(const Patch& patch, const Plane<float>& plane, int corner) {
    // A corner that was not lit may hold anything, even NaN.
    const auto isLit = hn::Ge(Real(patch.corners[corner].maxBend).lanes, hn::Zero(kFloats));
    return hn::IfThenElseZero(isLit, Real(plane[patch.pixel + kCornerOffsets[corner]]).lanes);
}

HWY_INLINE void blendPatch(const Patch& patch, const PatchWeights* weights, ColorPlanes& planes) {
    for (Plane<float>& plane : planes) {
        const Real first = cornerLight(patch, plane, 0);
        const Real second = cornerLight(patch, plane, 1);
        const Real third = cornerLight(patch, plane, 2);
        const Real fourth = cornerLight(patch, plane, 3);
        for (int vector = 0; vector < kPatchVectors; ++vector) {
            const PatchWeights& w = weights[vector];
            const Real sum = w.first * first + w.second * second + w.third * third + w.fourth * fourth;
            float* pixels = &plane[patch.pixel + vector * kLanes / kPatchSide * kStride];
            storeRows(hn::IfThenElse(w.wanted, sum.lanes, loadRows(kFloats, pixels)), kFloats, pixels);
        }
    }
}

class SimdPlaneKernels final : public PlaneKernels {
public:
    void clear(int rows, float inverseDepth, Plane<float>& inverseDepths,
               Plane<std::int32_t>& ids) const override {
        for (int pixel = 0; pixel < rows * kStride; pixel += kLanes) {
            hn::Store(hn::Set(kFloats, inverseDepth), kFloats, inverseDepths.data() + pixel);
            hn::Store(hn::Zero(kInts), kInts, ids.data() + pixel);
        }
    }

    int chooseSamples(Tile& tile, Plane<float>& coverage, std::int32_t* mixed) const override {
        const Rect area = tile.extent;
        int count = 0;
        for (int y = 0; y < area.bottom; ++y) {
            const int shown = y < tile.visible.bottom ? tile.visible.right : 0;
            for (int x = 0; x < area.right; x += kLanes) {
                const int pixel = y * kStride + x;
                Ints chosen = valuesAt(tile.ids[0], pixel);
                Floats inverseDepth = valuesAt(tile.inverseDepths[0], pixel).lanes;
                Ints covered = hn::Min(chosen, ints(1));
                Ints differences = hn::Zero(kInts);
                for (int sample = 1; sample < kMaxSamples; ++sample) {
                    const Ints id = valuesAt(tile.ids[sample], pixel);
                    const auto open = hn::Eq(chosen, ints(0));
                    // If the first sample is uncovered, it is swapped with a covered one.
                    hn::Store(hn::IfThenZeroElse(open, id), kInts, tile.ids[sample].data() + pixel);
                    chosen = hn::IfThenElse(open, id, chosen);
                    inverseDepth =
                        hn::IfThenElse(hn::RebindMask(kFloats, open),
                                       valuesAt(tile.inverseDepths[sample], pixel).lanes, inverseDepth);
                    covered = hn::Add(covered, hn::Min(id, ints(1)));
                    differences =
                        hn::Or(differences, hn::IfThenZeroElse(hn::Eq(id, ints(0)), hn::Xor(id, chosen)));
                }
                hn::Store(chosen, kInts, tile.ids[0].data() + pixel);
                hn::Store(inverseDepth, kFloats, tile.inverseDepths[0].data() + pixel);
                hn::Store((real(covered) * (1.0 / kMaxSamples)).lanes, kFloats, coverage.data() + pixel);
                const auto several =
                    hn::And(hn::Gt(differences, ints(0)), hn::FirstN(kInts, std::max(shown - x, 0)));
                count += appendSelected(hn::Add(ints(pixel), hn::Iota(kInts, 0)), several, mixed + count);
            }
        }
        return count;
    }

    void divide(const Rect& area, const Plane<glm::vec4>& values, ColorPlanes& planes) const override {
        for (int y = 0; y < area.bottom; ++y) {
            for (int pixel = y * kStride; pixel < y * kStride + area.right; pixel += kLanes) {
                vec3 scaled;
                Real divisor;
                hn::LoadInterleaved4(kFloats, &values[pixel].x, scaled.x.lanes, scaled.y.lanes,
                                     scaled.z.lanes, divisor.lanes);
                const vec3 color = scaled / divisor;
                hn::Store(color.x.lanes, kFloats, &planes[0][pixel]);
                hn::Store(color.y.lanes, kFloats, &planes[1][pixel]);
                hn::Store(color.z.lanes, kFloats, &planes[2][pixel]);
            }
        }
    }

    void encode(const Tile& tile, const ColorPlanes& light, const Plane<float>* coverage,
                const Output& given) const override {
        const Output output = given;
        const Rect area = tile.visible;
        const vec3 background(clampSafely(output.background.x), clampSafely(output.background.y),
                              clampSafely(output.background.z));
        const Ints empty = packed(background, output.encoding);
        const bool isEmpty = tile.runs.empty();
        for (int y = 0; y < area.bottom; ++y) {
            for (int x = 0; x < area.right; x += kLanes) {
                const int pixel = y * kStride + x;
                const auto uncovered = hn::Eq(valuesAt(tile.ids[0], pixel), ints(0));
                Ints rgba = empty;
                if (output.isComposited) {
                    const Ints alpha = levelOf(valuesAt(*coverage, pixel), Encoding::Linear);
                    rgba = hn::Or(packed(clampedAt(light, pixel), output.encoding), hn::ShiftLeft<24>(alpha));
                } else if (!isEmpty && !hn::AllTrue(kInts, uncovered)) {
                    vec3 color = clampedAt(light, pixel);
                    Ints alpha = ints(255);
                    if (coverage != nullptr) {
                        color = mix(background, color, valuesAt(*coverage, pixel));
                        alpha = levelOf(valuesAt(*coverage, pixel), Encoding::Linear);
                    }
                    rgba = hn::IfThenElse(uncovered, empty,
                                          hn::Or(packed(color, output.encoding), hn::ShiftLeft<24>(alpha)));
                }
                storePixels(rgba, area.right - x, output.pixels + y * output.stride + x);
            }
        }
    }

    void findBends(const Tile& tile, const Plane<std::int32_t>& keys, float depthStep,
                   Plane<float>& bends) const override {
        const Rect area = tile.extent;
        const Plane<float>& depths = tile.inverseDepths[0];
        for (int y = 0; y + 1 < area.bottom; ++y) {
            for (int pixel = y * kStride; pixel + 1 < y * kStride + area.right; pixel += kLanes) {
                const Ints key = valuesAt(keys, pixel);
                const Real depth = valuesAt(depths, pixel);
                const Ints differences = hn::Or(hn::Or(hn::Xor(key, valuesAt(keys, pixel + 1)),
                                                       hn::Xor(key, valuesAt(keys, pixel + kStride))),
                                                hn::Xor(key, valuesAt(keys, pixel + kStride + 1)));
                const Real gap = max(abs(depth - valuesAt(depths, pixel + 1)),
                                     abs(depth - valuesAt(depths, pixel + kStride)));
                const auto oneSurface = hn::Eq(hn::And(differences, ints(kSurfaceBits)), ints(0));
                const auto whole = hn::And(hn::RebindMask(kFloats, oneSurface),
                                           hn::Le(gap.lanes, (depth * depthStep).lanes));
                const Floats bend = hn::BitCast(kFloats, hn::AndNot(ints(kSurfaceBits), key));
                hn::Store(hn::IfThenElse(whole, bend, Real(kBroken).lanes), kFloats, bends.data() + pixel);
            }
        }
    }

    void shrink(const Rect& area, const Plane<float>& fine, Plane<float>& coarse) const override {
        for (int y = 0; y < area.bottom; ++y) {
            for (int x = 0; x < area.right; x += kLanes) {
                const int first = 2 * (y * kStride + x);
                const Floats left = max(valuesAt(fine, first), valuesAt(fine, first + kStride)).lanes;
                const Floats right =
                    max(valuesAt(fine, first + kLanes), valuesAt(fine, first + kLanes + kStride)).lanes;
                hn::Store(hn::Max(hn::ConcatEven(kFloats, right, left), hn::ConcatOdd(kFloats, right, left)),
                          kFloats, coarse.data() + y * kStride + x);
            }
        }
    }

    void refine(const Rect& given, const Plane<float>& coarse, Plane<float>& fine) const override {
        const Rect cells = given;
        for (int y = 0; y <= cells.bottom; ++y) {
            const float* upper = coarse.data() + y * kStride;
            float* even = fine.data() + 2 * y * kStride;
            for (int x = 0; x < cells.right; x += kLanes) {
                const Real old = hn::Load(kFloats, upper + x);
                const Real between = 0.5 * (old + hn::LoadU(kFloats, upper + x + 1));
                const Real below = hn::Load(kFloats, upper + kStride + x);
                const Real belowBetween = 0.5 * (below + hn::LoadU(kFloats, upper + kStride + x + 1));
                hn::StoreInterleaved2(old.lanes, between.lanes, kFloats, even + 2 * x);
                hn::StoreInterleaved2((0.5 * (old + below)).lanes, (0.5 * (between + belowBetween)).lanes,
                                      kFloats, even + kStride + 2 * x);
            }
            even[2 * cells.right] = upper[cells.right];
            even[2 * cells.right + kStride] = 0.5F * (upper[cells.right] + upper[cells.right + kStride]);
        }
    }

    unsigned fillPatch(const Patch& patch, const PatchSources& sources, bool withTinted,
                       TileLight& light) const override {
        unsigned unserved = 0;
        PatchWeights weights[kPatchVectors];
        for (int i = 0; i < kPatchArea; i += kLanes) {
            const Real first = cornerWeights(patch, sources, 0, i);
            const Real second = cornerWeights(patch, sources, 1, i);
            const Real third = cornerWeights(patch, sources, 2, i);
            const Real fourth = cornerWeights(patch, sources, 3, i);
            const Real total = (first + second) + (third + fourth);
            const Real scale = 1.0 / total;
            const Ints lit = loadRows(kInts, &sources.lit[patch.pixel + i / kPatchSide * kStride]);
            const auto open = hn::RebindMask(kFloats, hn::Eq(lit, ints(0)));
            const auto served = hn::Gt(total.lanes, hn::Zero(kFloats));
            weights[i / kLanes] = {first * scale, second * scale, third * scale, fourth * scale,
                                   hn::And(open, served)};
            unserved |= bitsOf(hn::RebindMask(kInts, hn::AndNot(served, open))) << i;
        }
        blendPatch(patch, weights, light.plain);
        if (withTinted) {
            blendPatch(patch, weights, light.tinted);
        }
        return unserved;
    }
};

SHADELAB_KERNEL_INSTANCE(PlaneKernels)

}  // namespace
}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
SHADELAB_KERNEL_DISPATCH(PlaneKernels, planeKernels)
#endif
