// The files of glsl/, but for the models, compiled as the members of a class.
#if defined(SHADELAB_LIBRARY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SHADELAB_LIBRARY_INL
#undef SHADELAB_LIBRARY_INL
#else
#define SHADELAB_LIBRARY_INL
#endif

#include "cpu/simd/lanes-inl.hpp"
#include "cpu/simd/light_kernels.hpp"
#include "cpu/simd/lookups-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {

#if HWY_COMPILER_CLANG
#pragma clang diagnostic ignored "-Wkeyword-macro"
#endif

/// As members, GLSL's constants are made when a kernel runs. As globals they would be made at start-up,
/// with instructions that the processor may not have.
class Library {
public:
    HWY_INLINE explicit Library(const Uniforms& uniforms = {})
        : cosineK(uniforms.cosineK),
          fixed9_(uniforms.fixed9),
          printed_(uniforms.printed),
          ggx_(uniforms.ggx),
          powerTable_(uniforms.powerTable) {}

    // The points of selection of glsl/README.md. specularPower is a template argument of each model.
    int cosineK;
    const NormalCube* cube = nullptr;
    const FloatImage* atlas = nullptr;
    vec3 readEnvironment(Real x, Real y) { return readBilinear(*atlas, x, y); }
    Real quantize(Real x) { return fixed9_ ? quantizeFixed9(x) : x; }
    Real readPowerTable(Real t) { return readTable(powerTable_, t); }
    vec3 readNormalCube(vec3 v) { return readCube(*cube, v); }
    Real fakeHighlight(Real alpha, Real p0, Real k0) {
        return printed_ ? fakeHighlightPrinted(alpha, p0, k0) : fakeHighlightCorrected(alpha, p0, k0);
    }
    Real fastFakeHighlight(Real NoL, Real adjusted, Real p0, Real k0) {
        return printed_ ? fastFakeHighlightPrinted(NoL, adjusted, p0, k0)
                        : fastFakeHighlightCorrected(NoL, adjusted, p0, k0);
    }

    Real ggxDistribution(Real NoH, Real alpha) {
        return ggx_.distribution == GgxTerms::Distribution::Exact   ? ggxDistributionExact(NoH, alpha)
               : ggx_.distribution == GgxTerms::Distribution::Blinn ? ggxDistributionBlinn(NoH, alpha)
                                                                    : ggxDistributionPoly8(NoH, alpha);
    }
    Real ggxVisibility(Real NoV, Real NoL, Real VoH, Real alpha) {
        return ggx_.visibility == GgxTerms::Visibility::Correlated
                   ? ggxVisibilityCorrelated(NoV, NoL, VoH, alpha)
               : ggx_.visibility == GgxTerms::Visibility::Approximate
                   ? ggxVisibilityApproximate(NoV, NoL, VoH, alpha)
                   : ggxVisibilityKelemen(NoV, NoL, VoH, alpha);
    }
    vec3 ggxFresnel(vec3 F0, Real VoH) {
        return ggx_.fresnel == GgxTerms::Fresnel::Schlick    ? ggxFresnelSchlick(F0, VoH)
               : ggx_.fresnel == GgxTerms::Fresnel::Gaussian ? ggxFresnelGaussian(F0, VoH)
                                                             : ggxFresnelNone(F0, VoH);
    }

// Defining a point of selection as itself keeps the library from giving it a default.
#define cosineK cosineK
#define quantize quantize
#define readPowerTable readPowerTable
#define readNormalCube readNormalCube
#define readEnvironment readEnvironment
#define fakeHighlight fakeHighlight
#define fastFakeHighlight fastFakeHighlight
#define ggxDistribution ggxDistribution
#define ggxVisibility ggxVisibility
#define ggxFresnel ggxFresnel
#define specularPower specularPower
#define float Real
#define Incidence(...) (Incidence{__VA_ARGS__})
#include "library.inc"
#undef Incidence
#undef float

private:
    bool fixed9_;
    bool printed_;
    GgxTerms ggx_;
    std::span<const float> powerTable_;
};

/// A point of the plain material. The compiler drops all that a model does not read.
HWY_INLINE Library::Surface surfaceAt(Library& glsl, const Uniforms& uniforms, vec3 position, vec3 normal) {
    Library::Surface s;
    s.position = position;
    s.N = normal;
    s.T = glsl.anyTangent(normal);
    s.B = cross(normal, s.T);
    s.diffuse = broadcast(uniforms.diffuse);
    s.specular = broadcast(uniforms.specular);
    s.uv = vec2(0.0, 0.0);
    s.shininess = uniforms.shininess;
    s.roughness = uniforms.roughness;
    s.metallic = uniforms.metallic;
    return s;
}

/// The same with the samples' own tint and factors. The flags are copies, which a loop's stores cannot
/// change.
HWY_INLINE Library::Surface surfaceAt(Library& glsl, const Uniforms& uniforms, const Samples& samples,
                                      bool hasTint, bool hasFactors, int i) {
    Library::Surface s = surfaceAt(glsl, uniforms, loadAt(samples.position, i), loadAt(samples.normal, i));
    if (hasTint) {
        s.diffuse = s.diffuse * loadAt(samples.tint, i);
    }
    if (hasFactors) {
        s.roughness = s.roughness * loadAt(samples.factors.y, i);
        s.metallic = s.metallic * loadAt(samples.factors.z, i);
    }
    if (uniforms.highlightTint) {
        const vec3 tint = hasTint ? loadAt(samples.tint, i) : vec3(1.0);
        s.specular = s.specular * mix(vec3(1.0), tint * *uniforms.highlightTint, s.metallic);
    }
    return s;
}

}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
