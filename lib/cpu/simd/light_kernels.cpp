#include "cpu/simd/light_kernels.hpp"

#include "cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/simd/light_kernels.cpp"
#include <hwy/foreach_target.h>

#include "cpu/simd/models-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {
namespace {

/// A point or spot light. Returns whether it reaches any sample.
template <bool kIsSpot>
HWY_FLATTEN bool positionalIncidence(const PreparedLight& light, Samples& samples) {
    Library glsl;
    const vec3 position = broadcast(light.position);
    const vec3 attenuation = broadcast(light.attenuation);
    const vec3 axis = broadcast(light.direction);
    const Real cosCutoff = light.cosCutoff;
    Real anyInside = 0.0;
    for (int i = 0, count = samples.count; i < count; i += kLanes) {
        const vec3 toLight = position - loadAt(samples.position, i);
        Library::Incidence incidence = glsl.fromPoint(toLight, attenuation);
        if constexpr (kIsSpot) {
            const Real inside = glsl.spotCone(incidence.L, axis, cosCutoff);
            incidence.strength = incidence.strength * inside;
            anyInside = anyInside + hn::IfThenElseZero(hn::FirstN(kFloats, count - i), inside.lanes);
        }
        storeAt(samples.toLight, i, incidence.L);
        storeAt(samples.strength, i, incidence.strength);
        storeAt(samples.inverseDistance, i, inversesqrt(max(dot(toLight, toLight), 1e-36)));
    }
    return !kIsSpot || !hn::AllFalse(kFloats, hn::Gt(anyInside.lanes, hn::Zero(kFloats)));
}

HWY_FLATTEN void directionalIncidence(const PreparedLight& light, Samples& samples) {
    Library glsl;
    const Library::Incidence incidence = glsl.fromDirection(broadcast(light.direction));
    for (int i = 0, count = samples.count; i < count; i += kLanes) {
        storeAt(samples.toLight, i, incidence.L);
        storeAt(samples.strength, i, incidence.strength);
        storeAt(samples.inverseDistance, i, 0.0);
    }
}

HWY_FLATTEN void applySpotFalloff(const PreparedLight& spot, Samples& samples) {
    Library glsl;
    const vec3 axis = broadcast(spot.direction);
    const Real exponent = spot.exponent;
    for (int i = 0, count = samples.count; i < count; i += kLanes) {
        const Real falloff = glsl.spotFalloff(loadAt(samples.toLight, i), axis, exponent);
        storeAt(samples.strength, i, loadAt(samples.strength, i) * falloff);
    }
}

HWY_FLATTEN void applyRange(const PreparedLight& light, Samples& samples) {
    Library glsl;
    const Real inverseSquaredRange = light.inverseSquaredRange();
    for (int i = 0, count = samples.count; i < count; i += kLanes) {
        const vec3 toLight = broadcast(light.position) - loadAt(samples.position, i);
        storeAt(samples.strength, i,
                loadAt(samples.strength, i) * glsl.rangeFalloff(dot(toLight, toLight), inverseSquaredRange));
    }
}

/// About the angle by which the normal would have to turn to be at a highlight's centre.
HWY_INLINE Real offHighlight(Lobe lobe, const Columns3& center, const Samples& samples, int i) {
    const vec3 N = loadAt(samples.normal, i);
    if (lobe != Lobe::Mirror) {
        return length(N - loadAt(center, i));
    }
    const vec3 L = loadAt(samples.toLight, i);
    return 0.5 * length(2.0 * dot(N, L) * N - L - loadAt(samples.toViewer, i));
}

HWY_INLINE Real lobeWidth(Library& glsl, Lobe lobe, const Uniforms& material) {
    if (lobe == Lobe::Fake) {
        return glsl.lobeWidthFake(material.arguments[0], material.arguments[1]);
    }
    return lobe == Lobe::Microfacet
               ? glsl.lobeWidthMicrofacet(material.roughness)
               : glsl.lobeWidthBlinn(material.shininess) * (lobe == Lobe::Half ? 1.0 : 0.5);
}

class SimdLightKernels final : public LightKernels {
public:
    [[nodiscard]] ModelKernels find(std::string_view model, std::string_view power) const override {
        for (const ModelRow& row : kModelRows) {
            if (row.model == model && (row.power.empty() || row.power == power)) {
                return row.kernels;
            }
        }
        return {};
    }

    HWY_FLATTEN void computeViewVectors(const glm::vec3& eye, Samples& samples) const override {
        Library glsl;
        const vec3 from = broadcast(eye);
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            storeAt(samples.toViewer, i, glsl.unit(from - loadAt(samples.position, i)));
        }
    }

    bool computeIncidence(const PreparedLight& light, Samples& samples) const override {
        if (light.type == LightType::Directional) {
            directionalIncidence(light, samples);
            return true;
        }
        const bool isSpot = light.type == LightType::Spot;
        const bool reaches =
            isSpot ? positionalIncidence<true>(light, samples) : positionalIncidence<false>(light, samples);
        if (reaches && isSpot && light.exponent != 0) {
            applySpotFalloff(light, samples);
        }
        if (reaches && light.range > 0) {
            applyRange(light, samples);
        }
        return reaches;
    }

    HWY_FLATTEN void computeHalfVectors(Samples& samples) const override {
        Library glsl;
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            storeAt(samples.halfway, i, glsl.unit(loadAt(samples.toLight, i) + loadAt(samples.toViewer, i)));
        }
    }

    HWY_FLATTEN void moveHighlight(const glm::vec3& light, const glm::vec3& eye,
                                   Samples& samples) const override {
        Library glsl;
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            const vec3 position = loadAt(samples.position, i);
            storeAt(samples.halfway, i,
                    glsl.movingHighlight(broadcast(light) - position, broadcast(eye) - position));
        }
    }

    HWY_FLATTEN void selfShadow(SelfShadow method, const Columns3& smoothNormal, const Samples& samples,
                                Column& out) const override {
        Library glsl;
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            const Real NoL = dot(loadAt(smoothNormal, i), loadAt(samples.toLight, i));
            storeAt(out, i,
                    method == SelfShadow::Ramp   ? glsl.selfShadowRamp(NoL)
                    : method == SelfShadow::Step ? glsl.selfShadowStep(NoL)
                                                 : glsl.selfShadowOff(NoL));
        }
    }

    void addDiffuse(const glm::vec3& color, const Column& weight, const Samples& samples,
                    Columns3& sum) const override {
        const vec3 plain = broadcast(color);
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            const vec3 tinted = samples.hasTint ? plain * loadAt(samples.tint, i) : plain;
            storeAt(sum, i, loadAt(sum, i) + tinted * max(loadAt(weight, i), 0.0));
        }
    }

    HWY_FLATTEN void startReaches(const glm::vec3& eye, const glm::mat3& rays, bool rowsOnly,
                                  const Column& depth, float threshold, const Samples& samples,
                                  Reaches& reaches) const override {
        Library glsl;
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            const vec3 fromEye = loadAt(samples.position, i) - broadcast(eye);
            const Real across = length(broadcast(rays[0]) - fromEye * loadAt(reaches.footprint, i));
            const Real down = length(broadcast(rays[1]) - fromEye * loadAt(reaches.viewTurn, i));
            const Real footprint = loadAt(depth, i) * (rowsOnly ? across : max(across, down));
            storeAt(reaches.footprint, i, footprint);
            storeAt(reaches.viewTurn, i, footprint / length(fromEye));
            storeAt(reaches.smooth, i, glsl.cosineReach(loadAt(reaches.bend, i), threshold));
            storeAt(reaches.cutoff, i, 1e9);
            hn::Store(hn::Zero(kInts), kInts, reaches.signature.data() + i);
        }
    }

    HWY_FLATTEN void limitByLight(const HighlightShape& highlight, const Columns3& center, float threshold,
                                  const Samples& samples, Reaches& reaches) const override {
        Library glsl;
        const HighlightShape shape = highlight;
        const Real width =
            shape.lobe == Lobe::None ? Real(0.0) : lobeWidth(glsl, shape.lobe, *shape.material);
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            const Real lightTurn = loadAt(reaches.footprint, i) * loadAt(samples.inverseDistance, i);
            Real reach = glsl.cosineReach(lightTurn, threshold);
            if (shape.lobe != Lobe::None) {
                const Real turn = loadAt(reaches.bend, i) + 0.5 * (lightTurn + loadAt(reaches.viewTurn, i));
                reach = min(reach, glsl.lobeReach(offHighlight(shape.lobe, center, samples, i), width,
                                                  shape.peak * loadAt(samples.strength, i), turn, threshold));
            }
            storeAt(reaches.smooth, i, min(loadAt(reaches.smooth, i), reach));
        }
    }

    HWY_FLATTEN void hashSpotCoverage(const PreparedLight& spot, std::int32_t tag, const Samples& samples,
                                      Reaches& reaches) const override {
        Library glsl;
        const vec3 position = broadcast(spot.position);
        const vec3 axis = broadcast(spot.direction);
        const Real cosCutoff = spot.cosCutoff;
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            const Real inside =
                glsl.spotCone(glsl.unit(position - loadAt(samples.position, i)), axis, cosCutoff);
            const Ints added = hn::And(hn::Neg(truncated(inside)), ints(tag));
            std::int32_t* signature = reaches.signature.data() + i;
            hn::Store(hn::Xor(hn::Load(kInts, signature), added), kInts, signature);
        }
    }

    HWY_FLATTEN void limitBySpot(const PreparedLight& spot, float lenientSide, float threshold,
                                 const Samples& samples, Reaches& reaches) const override {
        Library glsl;
        const bool hasCore = spot.exponent * spot.sinCutoff * spot.sinCutoff > 4;
        const Real cosCutoff = spot.cosCutoff;
        const Real sinCutoff = spot.sinCutoff;
        const Real coreWidth = inversesqrt(max(spot.exponent, 1.0));
        const vec3 axis = broadcast(spot.direction);
        for (int i = 0, count = samples.count; i < count; i += kLanes) {
            const vec3 fromLight = loadAt(samples.position, i) - broadcast(spot.position);
            const vec3 way = glsl.unit(fromLight);
            const Real distance = dot(way, fromLight);
            const Real footprint = loadAt(reaches.footprint, i);
            const Real onAxis = dot(way, axis);
            const Real clear = glsl.cutoffReachWithin(0.0, onAxis, cosCutoff, sinCutoff, distance, footprint);
            const Real lenient =
                glsl.cutoffReachWithin(0.125, onAxis, cosCutoff, sinCutoff, distance, footprint);
            const Real reach = max(clear, min(lenient, lenientSide));
            storeAt(reaches.cutoff, i, min(loadAt(reaches.cutoff, i), reach));
            if (hasCore) {
                const Real core =
                    glsl.lobeReach(length(way - axis), coreWidth, 1.0, footprint / distance, threshold);
                storeAt(reaches.smooth, i, min(loadAt(reaches.smooth, i), core));
            }
        }
    }

    HWY_FLATTEN void perceive(int count, const Columns3& plain, const Columns3* tinted,
                              Columns3& out) const override {
        Library glsl;
        for (int i = 0; i < count; i += kLanes) {
            storeAt(
                out, i,
                glsl.perceived(tinted != nullptr ? loadAt(plain, i) + loadAt(*tinted, i) : loadAt(plain, i)));
        }
    }
};

SHADELAB_KERNEL_INSTANCE(LightKernels)

}  // namespace
}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
SHADELAB_KERNEL_DISPATCH(LightKernels, lightKernels)
#endif
