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

/// The indices of the parameters that a model's term takes after the surface and the light.
template <typename Formulas, typename... Parameters>
constexpr auto parametersOf(vec3 (Formulas::* /*term*/)(Library::Surface, vec3, Parameters...)) {
    return std::index_sequence_for<Parameters...>();
}

template <typename Formulas, bool kSpecular>
HWY_FLATTEN void addTerm(const Uniforms& given, const Samples& samples, const Term& request) {
    // Copies, which the stores below cannot be thought to change.
    const Uniforms uniforms = given;
    const Term term = request;
    const bool hasTint = samples.hasTint;
    const bool hasFactors = samples.hasFactors;
    Formulas model(uniforms);
    for (int i = 0, count = samples.count; i < count; i += kLanes) {
        Library::Surface s = surfaceAt(model, uniforms, samples, hasTint, hasFactors, i);
        s.V = loadAt(term.toViewer, i);
        s.H = loadAt(term.halfway, i);
        s.highlightL = loadAt(term.highlightL, i);
        const vec3 L = loadAt(samples.toLight, i);
        const vec3 reflected = kSpecular ? model.specularTerm(s, L) : model.diffuseTerm(s, L);
        storeAt(term.sum, i,
                loadAt(term.sum, i) + reflected * (broadcast(term.color) * loadAt(term.weight, i)));
    }
}

HWY_INLINE Library::Incidence incidenceAt(Library& glsl, const PreparedLight& light, vec3 position) {
    const vec3 axis = broadcast(light.direction);
    if (light.type == LightType::Directional) {
        return glsl.fromDirection(axis);
    }
    const vec3 toLight = broadcast(light.position) - position;
    Library::Incidence incidence = light.attenuates ? glsl.fromPoint(toLight, broadcast(light.attenuation))
                                                    : Library::Incidence{glsl.unit(toLight), 1.0};
    if (light.type == LightType::Spot) {
        incidence.strength = incidence.strength * glsl.spotCone(incidence.L, axis, light.cosCutoff) *
                             glsl.spotFalloff(incidence.L, axis, light.exponent);
    }
    return incidence;
}

template <typename Number>
HWY_INLINE vec3 streamedAt(const std::array<Number*, 3>& arrays, std::size_t i) {
    return {hn::LoadU(kFloats, arrays[0] + i), hn::LoadU(kFloats, arrays[1] + i),
            hn::LoadU(kFloats, arrays[2] + i)};
}

template <typename Number>
HWY_INLINE void prefetchAt(const std::array<Number*, 3>& arrays, std::size_t i) {
    hwy::Prefetch(arrays[0] + i);
    hwy::Prefetch(arrays[1] + i);
    hwy::Prefetch(arrays[2] + i);
}

HWY_INLINE vec3 viewerAt(Library& glsl, const PointJob& job, vec3 position) {
    return job.isViewerInfinite ? broadcast(job.viewer) : glsl.unit(broadcast(job.viewer) - position);
}

HWY_INLINE vec3 movedHighlight(Library& glsl, const PointJob& job, vec3 position, vec3 L) {
    if (job.light.type == LightType::Directional || job.isViewerInfinite) {
        return glsl.unit(L + viewerAt(glsl, job, position));
    }
    return glsl.movingHighlight(broadcast(job.light.position) - position, broadcast(job.viewer) - position);
}

template <typename Formulas>
HWY_FLATTEN void lightPoints(const Uniforms& given, const PointJob& request) {
    Uniforms uniforms = given;
    uniforms.fixed9 = false;
    const PointJob job = request;
    const PreparedLight& light = job.light;
    Formulas model(uniforms);
    const vec3 ambient = broadcast(job.ambient * light.ambient);
    // Finding how the light arrives one vector ahead halves the chain of results that wait for each other.
    Library::Incidence next = incidenceAt(model, light, streamedAt(job.positions, 0));
    for (std::size_t i = 0; i < job.count; i += kLanes) {
        // The processor does not look far enough ahead by itself, with so much to do for each line.
        const std::size_t ahead = std::min<std::size_t>(i + 128, job.count - 1);
        prefetchAt(job.positions, ahead);
        prefetchAt(job.normals, ahead);
        prefetchAt(job.colors, ahead);

        Library::Surface s =
            surfaceAt(model, uniforms, streamedAt(job.positions, i), streamedAt(job.normals, i));
        const Library::Incidence incidence = next;
        next = incidenceAt(model, light, streamedAt(job.positions, std::min(i + kLanes, job.count - kLanes)));
        s.V = viewerAt(model, job, s.position);
        s.H = model.unit(incidence.L + s.V);
        s.highlightL = job.movesHighlight ? movedHighlight(model, job, s.position, incidence.L) : incidence.L;
        const vec3 added =
            (ambient + broadcast(light.color) * model.reflectance(s, incidence.L)) * incidence.strength;
        const vec3 sum = (job.isFirst ? broadcast(job.emissive) : streamedAt(job.colors, i)) + added;
        hn::StoreU(min(sum.x, 1.0).lanes, kFloats, job.colors[0] + i);
        hn::StoreU(min(sum.y, 1.0).lanes, kFloats, job.colors[1] + i);
        hn::StoreU(min(sum.z, 1.0).lanes, kFloats, job.colors[2] + i);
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
    template <typename Power> struct Model##Name : Library { \
        HWY_INLINE explicit Model##Name(const Uniforms& uniforms) : Library(uniforms), arguments(uniforms.arguments) {} \
        Real specularPower(Real t, Real n) { return Power::of(*this, t, n); } \
        decltype(Uniforms::arguments) arguments;
#define SHADELAB_TERM(term, Name) \
    template <std::size_t... I> vec3 term(Surface s, vec3 L, std::index_sequence<I...>) { return term##Name(s, L, arguments[I]...); } \
    vec3 term(Surface s, vec3 L) { return term(s, L, parametersOf(&Model##Name::term##Name)); }
#define SHADELAB_END_MODEL(Name) SHADELAB_TERM(diffuseTerm, Name) SHADELAB_TERM(specularTerm, Name) \
    vec3 reflectance(Surface s, vec3 L) { return diffuseTerm(s, L) + specularTerm(s, L); } };
#define SHADELAB_ROW(model, power, Name, Power) \
    {model, power, {&addTerm<Name<PowerExact>, false>, &addTerm<Name<Power>, true>, &lightPoints<Name<Power>>}}
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
#define float Real
#include "models.inc"
#undef float
#undef SHADELAB_ROW
#undef SHADELAB_END_MODEL
#undef SHADELAB_TERM
#undef SHADELAB_BEGIN_MODEL
#undef SHADELAB_POWER

}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
