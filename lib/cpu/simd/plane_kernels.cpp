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

using IntQuadTag = hn::FixedTag<std::int32_t, 4>;
constexpr IntQuadTag kIntQuad;

HWY_INLINE Real valuesAt(const Plane<float>& plane, int pixel) {
    return hn::LoadU(kFloats, plane.data() + pixel);
}

HWY_INLINE Ints valuesAt(const Plane<std::int32_t>& plane, int pixel) {
    return hn::LoadU(kInts, plane.data() + pixel);
}

/// From linear light in [0, 1] to the nearest of 256 levels.
HWY_INLINE Ints levelOf(Real linear, Encoding encoding) {
    if (encoding == Encoding::Linear) {
        return truncated(fma(linear, 255.0, 0.5));
    }
    // A polynomial in the fourth root, within 0.013 of a level.
    const Real root = sqrt(linear);
    const Real q = sqrt(root);
    const Real high = fma(root, 19.5055869, fma(q, -82.4750789, 283.582852));
    const Real curve = fma(high, root, fma(q, 50.9881733, -16.5957338 + 0.5));
    const Real line = fma(linear, 12.92 * 255, 0.5);
    return truncated(hn::IfThenElse(hn::Le(linear.lanes, Real(0.0031308).lanes), line.lanes, curve.lanes));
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

/// How much one row of a patch takes from one corner.
HWY_INLINE Quad cornerWeights(const Patch& patch, const PatchSources& sources, int corner, int row) {
    const int pixel = patch.pixel + row * kStride;
    const int at = patch.pixel + kCornerOffsets[corner];
    const auto keys = hn::LoadU(kIntQuad, sources.keys.data() + pixel);
    const auto surfaceBits = hn::Set(kIntQuad, kSurfaceBits);
    const auto sameSide =
        hn::And(hn::Eq(hn::And(keys, surfaceBits), hn::Set(kIntQuad, sources.keys[at] & kSurfaceBits)),
                hn::Eq(hn::LoadU(kIntQuad, sources.signatures + row * kPatchSide),
                       hn::Set(kIntQuad, patch.corners[corner].signature)));
    const float inverseDepth = sources.inverseDepths[at];
    const Quad gap =
        hn::AbsDiff(hn::LoadU(kQuad, sources.inverseDepths.data() + pixel), hn::Set(kQuad, inverseDepth));
    const Quad bend = hn::BitCast(kQuad, hn::AndNot(surfaceBits, keys));
    const auto alike = hn::And(hn::Le(gap, hn::Set(kQuad, inverseDepth * sources.depthStep * kPatchSide)),
                               hn::Le(bend, hn::Set(kQuad, patch.corners[corner].maxBend)));

    // Bilinear, but never 0, so that a far corner serves when it is the only one.
    constexpr float kLeast = 0.01F;
    alignas(16) static constexpr float kShares[2][kPatchSide] = {{1, 0.75F, 0.5F, 0.25F},
                                                                 {kLeast, 0.25F, 0.5F, 0.75F}};
    const Quad weights =
        hn::Mul(hn::Load(kQuad, kShares[corner % 2]), hn::Set(kQuad, kShares[corner / 2][row]));
    return hn::IfThenElseZero(hn::And(hn::RebindMask(kQuad, sameSide), alike), weights);
}

HWY_INLINE void blendRow(const Patch& patch, int row, const Quad* weights, hn::Mask<QuadTag> wanted,
                         ColorPlanes& planes) {
    for (Plane<float>& plane : planes) {
        Quad sum = hn::Zero(kQuad);
        for (int corner = 0; corner < 4; ++corner) {
            // A corner that was not lit may hold anything, even NaN.
            const float light =
                patch.corners[corner].maxBend < 0 ? 0 : plane[patch.pixel + kCornerOffsets[corner]];
            sum = hn::MulAdd(weights[corner], hn::Set(kQuad, light), sum);
        }
        float* pixels = plane.data() + patch.pixel + row * kStride;
        hn::StoreU(hn::IfThenElse(wanted, sum, hn::LoadU(kQuad, pixels)), kQuad, pixels);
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
        std::size_t count = 0;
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
                    // An empty first sample trades places with a later one.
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
                count += hn::CompressStore(hn::Add(ints(pixel), hn::Iota(kInts, 0)), several, kInts,
                                           mixed + count);
            }
        }
        return static_cast<int>(count);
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
                if (!isEmpty && !hn::AllTrue(kInts, uncovered)) {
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

    void lookUpKeys(const Tile& tile, const std::int32_t* keyOfId, Plane<std::int32_t>& keys) const override {
        const Rect area = tile.extent;
        for (int y = 0; y < area.bottom; ++y) {
            for (int pixel = y * kStride; pixel < y * kStride + area.right; pixel += kLanes) {
                hn::Store(hn::GatherIndex(kInts, keyOfId, valuesAt(tile.ids[0], pixel)), kInts,
                          keys.data() + pixel);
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
        for (int row = 0; row < kPatchSide; ++row) {
            Quad weights[4];
            Quad total = hn::Zero(kQuad);
            for (int corner = 0; corner < 4; ++corner) {
                weights[corner] = cornerWeights(patch, sources, corner, row);
                total = hn::Add(total, weights[corner]);
            }
            const Quad scale = hn::Div(hn::Set(kQuad, 1.0F), total);
            for (Quad& weight : weights) {
                weight = hn::Mul(weight, scale);
            }
            const auto lit = hn::LoadU(kIntQuad, sources.lit.data() + patch.pixel + row * kStride);
            const auto open = hn::RebindMask(kQuad, hn::Eq(lit, hn::Zero(kIntQuad)));
            const auto served = hn::Gt(total, hn::Zero(kQuad));
            blendRow(patch, row, weights, hn::And(open, served), light.plain);
            if (withTinted) {
                blendRow(patch, row, weights, hn::And(open, served), light.tinted);
            }
            std::uint8_t bits[8] = {};
            hn::StoreMaskBits(kQuad, hn::AndNot(served, open), bits);
            unserved |= unsigned{bits[0]} << (row * kPatchSide);
        }
        return unserved;
    }
};

const PlaneKernels* planeInstance() {
    static const SimdPlaneKernels kernels;
    return &kernels;
}

}  // namespace
}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace shadelab::cpu {

HWY_EXPORT(planeInstance);

const PlaneKernels& planeKernels() {
    return *HWY_DYNAMIC_DISPATCH(planeInstance)();
}

}  // namespace shadelab::cpu
#endif
