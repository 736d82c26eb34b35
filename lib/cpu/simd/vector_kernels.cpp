#include "cpu/simd/vector_kernels.hpp"

#include "cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/simd/vector_kernels.cpp"
#include <hwy/foreach_target.h>

#include "cpu/simd/library-inl.hpp"
#include "cpu/simd/textures-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {
namespace {

HWY_INLINE vec3 restored(Library& glsl, Normalize method, vec3 v) {
    switch (method) {
        case Normalize::Taylor1:
            return glsl.normalizeTaylor1(v);
        case Normalize::Taylor2:
            return glsl.normalizeTaylor2(v);
        case Normalize::Taylor3:
            return glsl.normalizeTaylor3(v);
        case Normalize::Cube8:
        case Normalize::Cube16:
            return glsl.normalizeCube(v);
        default:
            return glsl.normalizeExact(v);
    }
}

HWY_INLINE vec3 colorOfKind(Library& glsl, Real kind) {
    vec3 color =
        mix(glsl.INTERPOLATED, glsl.REGULAR_SAMPLE, step(static_cast<int>(SampleKind::Regular), kind));
    color = mix(color, glsl.ADAPTIVE_SAMPLE, step(static_cast<int>(SampleKind::Adaptive), kind));
    return mix(color, glsl.EDGE_SAMPLE, step(static_cast<int>(SampleKind::Edge), kind));
}

HWY_INLINE vec3 shown(Library& glsl, DebugView view, vec3 v) {
    switch (view) {
        case DebugView::Uvs:
            return glsl.showUv(vec2(v.x, v.y));
        case DebugView::Wireframe:
            return glsl.showWireframe(v.x, v.y);
        case DebugView::LengthError:
            return glsl.showLengthError(v);
        case DebugView::Samples:
            return colorOfKind(glsl, v.x);
        case DebugView::Lights:
            return glsl.showLights(v.x, v.y);
        case DebugView::SpecularSkipped:
            return glsl.showSpecularSkipped(v.x, v.y);
        default:
            return glsl.showDirection(v);
    }
}

class SimdVectorKernels final : public VectorKernels {
public:
    [[nodiscard]] const char* instructionSet() const override { return hwy::TargetName(HWY_TARGET); }

    void load(int count, const glm::vec3* source, Columns3& out) const override {
        int i = 0;
        for (; i + kLanes <= count; i += kLanes) {
            vec3 v;
            hn::LoadInterleaved3(kFloats, &source[i].x, v.x.lanes, v.y.lanes, v.z.lanes);
            storeAt(out, i, v);
        }
        for (; i < count; ++i) {
            out.set(i, source[i]);
        }
    }

    void store(int count, const Columns3& source, glm::vec4* out) const override {
        for (int i = 0; i < count; i += kLanes) {
            const vec3 v = loadAt(source, i);
            hn::StoreInterleaved4(v.x.lanes, v.y.lanes, v.z.lanes, hn::Zero(kFloats), kFloats, &out[i].x);
        }
    }

    void fill(int count, const glm::vec3& value, Columns3& out) const override {
        const vec3 all = broadcast(value);
        for (int i = 0; i < count; i += kLanes) {
            storeAt(out, i, all);
        }
    }

    void add(int count, const Columns3& a, Columns3& sum) const override {
        for (int i = 0; i < count; i += kLanes) {
            storeAt(sum, i, loadAt(sum, i) + loadAt(a, i));
        }
    }

    void addProduct(int count, const Columns3& a, const Columns3& b, Columns3& sum) const override {
        for (int i = 0; i < count; i += kLanes) {
            storeAt(sum, i, loadAt(sum, i) + loadAt(a, i) * loadAt(b, i));
        }
    }

    void multiply(int count, const Columns3& factor, Columns3& product) const override {
        for (int i = 0; i < count; i += kLanes) {
            storeAt(product, i, loadAt(product, i) * loadAt(factor, i));
        }
    }

    void multiply(int count, const Column& a, const Column& b, Column& product) const override {
        for (int i = 0; i < count; i += kLanes) {
            storeAt(product, i, loadAt(a, i) * loadAt(b, i));
        }
    }

    void scale(int count, const Column& factor, Columns3& product) const override {
        for (int i = 0; i < count; i += kLanes) {
            storeAt(product, i, loadAt(product, i) * loadAt(factor, i));
        }
    }

    void clampToUnit(int count, Columns3& colors) const override {
        for (int i = 0; i < count; i += kLanes) {
            const vec3 color = loadAt(colors, i);
            storeAt(colors, i, vec3(clampSafely(color.x), clampSafely(color.y), clampSafely(color.z)));
        }
    }

    void transform(int count, const glm::mat4x3& matrix, Columns3& points) const override {
        for (int i = 0; i < count; i += kLanes) {
            storeAt(points, i, transformed(matrix, loadAt(points, i)));
        }
    }

    void crossProduct(int count, const Columns3& a, const Columns3& b, Columns3& out) const override {
        for (int i = 0; i < count; i += kLanes) {
            storeAt(out, i, cross(loadAt(a, i), loadAt(b, i)));
        }
    }

    HWY_FLATTEN void makeUnit(int count, Columns3& vectors) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(vectors, i, glsl.unit(loadAt(vectors, i)));
        }
    }

    HWY_FLATTEN void findAnyTangents(int count, Columns3& normals) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(normals, i, glsl.anyTangent(loadAt(normals, i)));
        }
    }

    HWY_FLATTEN void restoreUnit(int count, Normalize method, const NormalCube& cube,
                                 Columns3& vectors) const override {
        if (method == Normalize::None) {
            return;
        }
        Library glsl;
        glsl.cube = &cube;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(vectors, i, restored(glsl, method, loadAt(vectors, i)));
        }
    }

    HWY_FLATTEN void quantize(int count, Precision precision, Columns3& values) const override {
        if (precision == Precision::Float) {
            return;
        }
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            const vec3 v = loadAt(values, i);
            storeAt(values, i,
                    precision == Precision::Fixed9 ? glsl.quantizeFixed9(v) : glsl.quantizeFixed12(v));
        }
    }

    HWY_FLATTEN void slerpCorners(int count, const std::array<Columns3, 3>& corners, const Columns3& weights,
                                  Columns3& out) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(out, i,
                    glsl.slerpTriangle(loadAt(corners[0], i), loadAt(corners[1], i), loadAt(corners[2], i),
                                       loadAt(weights, i)));
        }
    }

    HWY_FLATTEN void startTurning(int count, const Columns3& first, const Columns3& last, const Column& share,
                                  Columns3& second, Column& twiceCosine) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            const vec3 from = loadAt(first, i);
            const vec3 next = glsl.slerp(from, loadAt(last, i), loadAt(share, i));
            // The chord gives the cosine of a small angle more exactly than the dot product does.
            const vec3 chord = next - from;
            storeAt(second, i, next);
            storeAt(twiceCosine, i, 2.0 - dot(chord, chord));
        }
    }

    HWY_FLATTEN void unpackNormals(int count, const glm::vec2& scale, Columns3& texels) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(texels, i, glsl.unpackNormal(loadAt(texels, i), vec2(scale.x, scale.y)));
        }
    }

    HWY_FLATTEN void leaveTangentSpace(int count, const Frames& frames, Columns3& vectors) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(vectors, i,
                    glsl.fromTangentSpace(loadAt(vectors, i), loadAt(frames.tangent, i),
                                          loadAt(frames.bitangent, i), loadAt(frames.normal, i)));
        }
    }

    HWY_FLATTEN void enterTangentSpace(int count, const Frames& frames, Columns3& vectors) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(vectors, i,
                    glsl.unit(glsl.toTangentSpace(loadAt(vectors, i), loadAt(frames.tangent, i),
                                                  loadAt(frames.bitangent, i), loadAt(frames.normal, i))));
        }
    }

    void sample(int count, const Texture& texture, const TextureMap& map, const TexturePoints& points,
                Columns3& out) const override {
        if (texture.content == Texture::Content::Color) {
            sampleTexture<true>(count, texture, map, points, out);
        } else {
            sampleTexture<false>(count, texture, map, points, out);
        }
    }

    HWY_FLATTEN void show(int count, DebugView view, Columns3& values) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(values, i, shown(glsl, view, loadAt(values, i)));
        }
    }
};

SHADELAB_KERNEL_INSTANCE(VectorKernels)

}  // namespace
}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
SHADELAB_KERNEL_DISPATCH(VectorKernels, vectorKernels)
#endif
