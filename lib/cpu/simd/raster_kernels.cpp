#include "cpu/simd/raster_kernels.hpp"

#include "cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/simd/raster_kernels.cpp"
#include <hwy/foreach_target.h>

#include "cpu/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {
namespace {

/// The column and row, in the tile, of the batch's pixels from i on.
HWY_INLINE vec2 pixelsAt(const Batch& batch, int i) {
    const Real number = real(hn::LoadU(kInts, batch.pixels + i));
    const Real row = real(truncated(fma(number, 1.0 / kStride, 0.5 / kStride)));
    return {fma(row, -kStride, number), row};
}

HWY_INLINE Quad quadOf(const glm::vec4& value) {
    return hn::LoadU(kQuad, &value.x);
}

/// Whether a whole vector of the batch, from i on, shows one triangle.
HWY_INLINE bool isOneTriangle(const Batch& batch, int i) {
    return hn::AllTrue(kInts, hn::Eq(hn::LoadU(kInts, batch.ids + i), ints(batch.ids[i])));
}

/// Whether a whole vector of the batch, from i on, is one unbroken piece of a row.
HWY_INLINE bool isOneRow(const Batch& batch, int i) {
    const Ints row = hn::Add(ints(batch.pixels[i]), hn::Iota(kInts, 0));
    return i + kLanes <= batch.count && hn::AllTrue(kInts, hn::Eq(hn::LoadU(kInts, batch.pixels + i), row));
}

/// Four values for each lane.
struct Lanes4 {
    vec3 xyz;
    Real w;
};

HWY_INLINE Lanes4 spread4(const glm::vec4& value) {
    return {vec3(value.x, value.y, value.z), value.w};
}

HWY_INLINE Lanes4 transposed(const float* quads) {
    Lanes4 values;
    hn::LoadInterleaved4(kFloats, quads, values.xyz.x.lanes, values.xyz.y.lanes, values.xyz.z.lanes,
                         values.w.lanes);
    return values;
}

/// Each lane's own gradient.
struct Gradients {
    Lanes4 origin;
    Lanes4 perX;
    Lanes4 perY;
};

HWY_INLINE Gradients gradientsAt(const Batch& batch, int i, const Gradient* byId) {
    if (isOneTriangle(batch, i)) {
        const Gradient& only = byId[batch.ids[i]];
        return {spread4(only.origin), spread4(only.perX), spread4(only.perY)};
    }
    HWY_ALIGN float quads[3][4 * kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
        const Gradient& gradient = byId[batch.ids[std::min(i + lane, batch.count - 1)]];
        hn::Store(quadOf(gradient.origin), kQuad, quads[0] + 4 * lane);
        hn::Store(quadOf(gradient.perX), kQuad, quads[1] + 4 * lane);
        hn::Store(quadOf(gradient.perY), kQuad, quads[2] + 4 * lane);
    }
    return {transposed(quads[0]), transposed(quads[1]), transposed(quads[2])};
}

/// Room for four floats of each pixel of a batch.
struct alignas(64) Quads {
    float values[4 * kBatch];

    /// Gives the unused lanes of the last vector harmless values.
    HWY_INLINE explicit Quads(int count) {
        for (int i = count; i % kLanes != 0; ++i) {
            hn::Store(hn::Set(kQuad, 1.0F), kQuad, values + 4 * i);
        }
    }
};

class SimdRasterKernels final : public RasterKernels {
public:
    void project(int count, const Columns3& positions, const glm::mat4x3& screenFromMesh, const View& view,
                 ScreenVertex* out) const override {
        const Ints centerX = ints(view.size.width * kSubpixels / 2);
        const Ints centerY = ints(view.size.height * kSubpixels / 2);
        const Floats band = Real(kGuardBand).lanes;
        for (int i = 0; i < count; i += kLanes) {
            const vec3 scaled = transformed(screenFromMesh, loadAt(positions, i));
            const Real inverseDepth = 1.0 / scaled.z;
            const Real x = scaled.x * inverseDepth;
            const Real y = scaled.y * inverseDepth;
            // These comparisons send NaN to the clipper.
            const auto inFront = hn::RebindMask(kInts, hn::Ge(scaled.z.lanes, Real(view.nearPlane).lanes));
            const auto inBand =
                hn::RebindMask(kInts, hn::And(hn::Le(abs(x).lanes, band), hn::Le(abs(y).lanes, band)));
            const Ints clipCode =
                hn::IfThenElse(inFront, hn::IfThenZeroElse(inBand, ints(ScreenVertex::OffGuardBand)),
                               ints(ScreenVertex::TooNear));
            hn::StoreInterleaved4(hn::Add(hn::NearestInt((x * kSubpixels).lanes), centerX),
                                  hn::Add(hn::NearestInt((y * kSubpixels).lanes), centerY),
                                  hn::BitCast(kInts, inverseDepth.lanes), clipCode, kInts, &out[i].x);
        }
    }

    void cover(const Coverage& given, Plane<float>& inverseDepths, Plane<std::int32_t>& ids) const override {
        const Coverage t = given;
        const Ints id = ints(t.id);
        for (int x = t.bounds.left; x < t.bounds.right; x += kLanes) {
            const Ints across = hn::Add(ints(x - t.bounds.left), hn::Iota(kInts, 0));
            Ints first = hn::Add(ints(t.edges[0]), hn::Mul(across, ints(t.edgesPerX[0])));
            Ints second = hn::Add(ints(t.edges[1]), hn::Mul(across, ints(t.edgesPerX[1])));
            Ints third = hn::Add(ints(t.edges[2]), hn::Mul(across, ints(t.edgesPerX[2])));
            Real inverseDistance = fma(real(across), t.inverseDepthPerX, t.inverseDepth);
            for (int pixel = t.bounds.top * kStride + x; pixel < t.bounds.bottom * kStride;
                 pixel += kStride) {
                const Floats held = hn::LoadU(kFloats, inverseDepths.data() + pixel);
                const auto inside = hn::Gt(hn::Or(hn::Or(first, second), third), ints(-1));
                const auto wins =
                    hn::And(hn::RebindMask(kFloats, inside), hn::Gt(inverseDistance.lanes, held));
                hn::StoreU(hn::IfThenElse(wins, inverseDistance.lanes, held), kFloats,
                           inverseDepths.data() + pixel);
                hn::StoreU(
                    hn::IfThenElse(hn::RebindMask(kInts, wins), id, hn::LoadU(kInts, ids.data() + pixel)),
                    kInts, ids.data() + pixel);
                first = hn::Add(first, ints(t.edgesPerY[0]));
                second = hn::Add(second, ints(t.edgesPerY[1]));
                third = hn::Add(third, ints(t.edgesPerY[2]));
                inverseDistance = inverseDistance + t.inverseDepthPerY;
            }
        }
    }

    int collect(const Plane<std::int32_t>& seen, const Rect& given, const Run& run, std::int32_t* pixels,
                std::int32_t* ids) const override {
        const Rect area = given;
        const Ints before = ints(run.firstId - 1);
        const Ints after = ints(run.endId);
        int count = 0;
        for (int y = area.top; y < area.bottom; ++y) {
            for (int x = area.left; x < area.right; x += kLanes) {
                const Ints id = hn::LoadU(kInts, seen.data() + y * kStride + x);
                const auto shows = hn::And(hn::And(hn::Gt(id, before), hn::Lt(id, after)),
                                           hn::FirstN(kInts, area.right - x));
                const Ints pixel = hn::Add(ints(y * kStride + x), hn::Iota(kInts, 0));
                if (hn::AllTrue(kInts, shows)) {
                    hn::StoreU(pixel, kInts, pixels + count);
                    hn::StoreU(id, kInts, ids + count);
                    count += kLanes;
                } else if (!hn::AllFalse(kInts, shows)) {
                    const int end = count + appendSelected(pixel, shows, pixels + count);
                    for (; count < end; ++count) {
                        ids[count] = seen[pixels[count]];
                    }
                }
            }
        }
        return count;
    }

    void place(const Batch& given, const View& view, Placement& placement) const override {
        const Batch batch = given;
        const Triangle* triangles = batch.tile->triangles.data();
        // The weights hold pixel coordinates until they are computed.
        Columns3& weights = placement.weights;
        for (int i = 0; i < batch.count; i += kLanes) {
            const vec2 at = pixelsAt(batch, i);
            storeAt(weights.x, i, at.x);
            storeAt(weights.y, i, at.y);
        }
        Quads quads(batch.count);
        for (int i = 0; i < batch.count; ++i) {
            const Gradient& gradient = triangles[batch.ids[i]].weights;
            const Quad row =
                hn::MulAdd(quadOf(gradient.perY), hn::Set(kQuad, weights.y[i]), quadOf(gradient.origin));
            hn::Store(hn::MulAdd(quadOf(gradient.perX), hn::Set(kQuad, weights.x[i]), row), kQuad,
                      quads.values + 4 * i);
        }
        // With MSAA a pixel's centre may be outside its triangle, and even past its horizon.
        const Real farthest = 0.5F / view.farPlane;
        for (int i = 0; i < batch.count; i += kLanes) {
            const Lanes4 scaled = transposed(quads.values + 4 * i);
            const Real depth = 1.0 / max(scaled.w, farthest);
            storeAt(weights, i, scaled.xyz * depth);
            storeAt(placement.depth, i, depth);
        }
    }

    void unproject(const Batch& batch, const View& view, const Column& depth,
                   Columns3& positions) const override {
        const vec3 perX = broadcast(view.rayFromPixel[0]);
        const vec3 perY = broadcast(view.rayFromPixel[1]);
        const vec3 first =
            broadcast(view.rayFromPixel[2]) + perX * batch.tile->origin.x + perY * batch.tile->origin.y;
        const vec3 eye = broadcast(view.eye);
        for (int i = 0; i < batch.count; i += kLanes) {
            const vec2 at = pixelsAt(batch, i);
            storeAt(positions, i, eye + (first + perX * at.x + perY * at.y) * loadAt(depth, i));
        }
    }

    void interpolate(const Batch& given, const Placement& placement, const glm::vec4* values, Columns3& xyz,
                     Column& w) const override {
        const Batch batch = given;
        const Triangle* triangles = batch.tile->triangles.data();
        const Columns3& weights = placement.weights;
        Quads quads(batch.count);
        for (int i = 0; i < batch.count; ++i) {
            const std::array<std::uint32_t, 3>& corners = triangles[batch.ids[i]].vertices;
            Quad sum = hn::Mul(quadOf(values[corners[0]]), hn::Set(kQuad, weights.x[i]));
            sum = hn::MulAdd(quadOf(values[corners[1]]), hn::Set(kQuad, weights.y[i]), sum);
            sum = hn::MulAdd(quadOf(values[corners[2]]), hn::Set(kQuad, weights.z[i]), sum);
            hn::Store(sum, kQuad, quads.values + 4 * i);
        }
        for (int i = 0; i < batch.count; i += kLanes) {
            const Lanes4 blended = transposed(quads.values + 4 * i);
            storeAt(xyz, i, blended.xyz);
            storeAt(w, i, blended.w);
        }
    }

    void mapTexture(const Batch& given, const Gradient* uvs, TexturePoints& points) const override {
        const Batch batch = given;
        for (int i = 0; i < batch.count; i += kLanes) {
            const Gradients g = gradientsAt(batch, i, uvs);
            const vec2 at = pixelsAt(batch, i);
            const Real depth = 1.0 / (g.origin.w + g.perX.w * at.x + g.perY.w * at.y);
            const vec3 uv = (g.origin.xyz + g.perX.xyz * at.x + g.perY.xyz * at.y) * depth;
            const vec3 perX = (g.perX.xyz - uv * g.perX.w) * depth;
            const vec3 perY = (g.perY.xyz - uv * g.perY.w) * depth;
            storeAt(points.u, i, uv.x);
            storeAt(points.v, i, uv.y);
            storeAt(points.uPerX, i, perX.x);
            storeAt(points.vPerX, i, perX.y);
            storeAt(points.uPerY, i, perY.x);
            storeAt(points.vPerY, i, perY.y);
        }
    }

    void read(const Batch& given, const ColorPlanes& planes, Columns3& colors) const override {
        const Batch batch = given;
        for (int i = 0; i < batch.count; i += kLanes) {
            if (isOneRow(batch, i)) {
                const int pixel = batch.pixels[i];
                storeAt(colors, i,
                        vec3(hn::LoadU(kFloats, &planes[0][pixel]), hn::LoadU(kFloats, &planes[1][pixel]),
                             hn::LoadU(kFloats, &planes[2][pixel])));
                continue;
            }
            for (int j = i; j < std::min(i + kLanes, batch.count); ++j) {
                const int pixel = batch.pixels[j];
                colors.set(j, {planes[0][pixel], planes[1][pixel], planes[2][pixel]});
            }
        }
    }

    void write(const Batch& given, int shift, const Columns3& colors, ColorPlanes& planes) const override {
        const Batch batch = given;
        for (int i = 0; i < batch.count; i += kLanes) {
            if (shift == 0 && isOneRow(batch, i)) {
                const int pixel = batch.pixels[i];
                const vec3 color = loadAt(colors, i);
                hn::StoreU(color.x.lanes, kFloats, &planes[0][pixel]);
                hn::StoreU(color.y.lanes, kFloats, &planes[1][pixel]);
                hn::StoreU(color.z.lanes, kFloats, &planes[2][pixel]);
                continue;
            }
            for (int j = i; j < std::min(i + kLanes, batch.count); ++j) {
                const int point = batch.pixels[j] >> shift;
                planes[0][point] = colors.x[j];
                planes[1][point] = colors.y[j];
                planes[2][point] = colors.z[j];
            }
        }
    }
};

SHADELAB_KERNEL_INSTANCE(RasterKernels)

}  // namespace
}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
SHADELAB_KERNEL_DISPATCH(RasterKernels, rasterKernels)
#endif
