// The files of glsl/models, each compiled as a class, and a kernel for each of their terms.
#if defined(SHADELAB_MODELS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SHADELAB_MODELS_INL
#undef SHADELAB_MODELS_INL
#else
#define SHADELAB_MODELS_INL
#endif

#include "cpu/simd/library-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {

template <typename Formulas>
HWY_INLINE void setParameters(Formulas& model, const Uniforms& uniforms) {
    if constexpr (requires { model.p0, model.k0; }) {
        model.p0 = uniforms.p0;
        model.k0 = uniforms.k0;
    }
    if constexpr (requires { model.gamma; }) {
        model.gamma = uniforms.gamma;
    }
}

/// The compiler drops every load and product that the model does not read.
template <typename Formulas, bool kSpecular>
HWY_FLATTEN void addTerm(const Uniforms& given, const Samples& samples, const Term& request) {
    // Copies, which the stores below cannot be thought to change.
    const Uniforms uniforms = given;
    const Term term = request;
    const bool hasTint = samples.hasTint;
    const bool hasFactors = samples.hasFactors;
    Formulas model(uniforms);
    setParameters(model, uniforms);
    for (int i = 0, count = samples.count; i < count; i += kLanes) {
        Library::Surface s;
        s.position = loadAt(samples.position, i);
        s.N = loadAt(samples.normal, i);
        s.T = model.anyTangent(s.N);
        s.B = cross(s.N, s.T);
        s.V = loadAt(term.toViewer, i);
        s.H = loadAt(term.halfway, i);
        s.highlightL = loadAt(term.highlightL, i);
        s.diffuse = hasTint ? spread(uniforms.diffuse) * loadAt(samples.tint, i) : spread(uniforms.diffuse);
        s.specular = spread(uniforms.specular);
        s.uv = vec2(0.0, 0.0);
        s.shininess = uniforms.shininess;
        s.roughness = hasFactors ? uniforms.roughness * loadAt(samples.factors.y, i) : uniforms.roughness;
        s.metallic = hasFactors ? uniforms.metallic * loadAt(samples.factors.z, i) : uniforms.metallic;
        const vec3 L = loadAt(samples.toLight, i);
        const vec3 reflected = kSpecular ? model.specularTerm(s, L) : model.diffuseTerm(s, L);
        storeAt(term.sum, i, loadAt(term.sum, i) + reflected * (spread(term.color) * loadAt(term.weight, i)));
    }
}

struct ModelRow {
    std::string_view model;
    std::string_view power;  ///< Empty for a model that takes none.
    ModelKernels kernels;
};

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#define SHADELAB_POWER(Name, function) \
    struct Name { static Real of(Library& glsl, Real t, Real n) { return glsl.function(t, n); } };
#define SHADELAB_BEGIN_MODEL(Name) \
    template <typename Power> struct Name : Library { \
        HWY_INLINE explicit Name(const Uniforms& uniforms) : Library(uniforms) {} \
        Real specularPower(Real t, Real n) { return Power::of(*this, t, n); }
#define SHADELAB_END_MODEL };
#define SHADELAB_ROW(model, power, Name, Power) \
    {model, power, {&addTerm<Name<PowerExact>, false>, &addTerm<Name<Power>, true>}}
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
#define float Real
#define uniform
#include "models.inc"
#undef uniform
#undef float
#undef SHADELAB_ROW
#undef SHADELAB_END_MODEL
#undef SHADELAB_BEGIN_MODEL
#undef SHADELAB_POWER

}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
