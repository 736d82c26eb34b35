#include "cpu/simd/environment_kernels.hpp"

#include "cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/simd/environment_kernels.cpp"
#include <hwy/foreach_target.h>

#include "cpu/simd/library-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace shadelab::cpu::HWY_NAMESPACE {
namespace {

/// The library, with an environment bound as the templates of shadergen bind it.
class Surroundings : public Library {
public:
    HWY_INLINE explicit Surroundings(const EnvironmentInputs& inputs)
        : turn(inputs.turn.x, inputs.turn.y),
          lastLevel(inputs.lastLevel),
          irradiance_(inputs.map->irradiance) {
        atlas = &inputs.map->atlas;
    }

    HWY_INLINE vec3 radianceFrom(vec3 direction) {
        return readEnvironmentLevel(octahedralPoint(intoEnvironment(direction, turn)), lastLevel);
    }

    HWY_INLINE vec3 irradianceAt(vec3 N) {
        vec3 harmonics[9];
        vec3 directions[Irradiance::kSuns];
        vec3 colors[Irradiance::kSuns];
        for (std::size_t i = 0; i < irradiance_.harmonics.size(); ++i) {
            harmonics[i] = broadcast(irradiance_.harmonics[i]);
        }
        for (std::size_t i = 0; i < Irradiance::kSuns; ++i) {
            directions[i] = broadcast(irradiance_.sunDirections[i]);
            colors[i] = broadcast(irradiance_.sunColors[i]);
        }
        return environmentIrradiance(intoEnvironment(N, turn), harmonics, directions, colors);
    }

    HWY_INLINE Real lobeAlpha(const EnvironmentJob& job, const Surface& s) {
        return job.isGgx                      ? alphaOfGgx(s)
               : job.lobe == Lobe::Microfacet ? alphaOfBeckmann(s)
               : job.lobe == Lobe::Half       ? alphaOfBlinn(s)
                                              : alphaOfPhong(s);
    }

    vec2 turn;
    Real lastLevel;

private:
    const Irradiance& irradiance_;
};

HWY_INLINE Library::Surface seenSurfaceAt(Library& glsl, const Uniforms& uniforms, const Samples& samples,
                                          int i) {
    Library::Surface s = surfaceAt(glsl, uniforms, samples, samples.hasTint, samples.hasFactors, i);
    s.V = loadAt(samples.toViewer, i);
    return s;
}

HWY_INLINE void aim(Library& glsl, vec3 L, Real strength, Samples& samples, int i) {
    storeAt(samples.toLight, i, L);
    storeAt(samples.halfway, i, glsl.unit(L + loadAt(samples.toViewer, i)));
    storeAt(samples.strength, i, strength);
}

class SimdEnvironmentKernels final : public EnvironmentKernels {
public:
    HWY_FLATTEN void splitSum(const EnvironmentJob& job, const Samples& samples,
                              Columns3& out) const override {
        Surroundings glsl(job.inputs);
        for (int i = 0; i < samples.count; i += kLanes) {
            const Library::Surface s = seenSurfaceAt(glsl, job.uniforms, samples, i);
            const Real NoV = clampSafely(dot(s.N, s.V));
            const Real alpha = glsl.lobeAlpha(job, s);
            const vec3 terms = job.lobe != Lobe::Microfacet ? vec3(0.0)
                               : job.isAnalytic             ? glsl.ggxTermsFit(NoV, sqrt(alpha))
                                                            : glsl.ggxTermsTable(NoV, sqrt(alpha));
            vec3 color(0.0);
            if (job.addsDiffuse) {
                color = (job.isGgx ? glsl.diffuseAlbedoOfGgx(s, terms) : s.diffuse) * glsl.irradianceAt(s.N);
            }
            if (job.addsSpecular && job.lobe != Lobe::None) {
                const vec3 albedo = job.isGgx                      ? glsl.albedoOfGgx(s, terms)
                                    : job.lobe == Lobe::Microfacet ? glsl.albedoOfBeckmann(s, terms)
                                    : job.lobe == Lobe::Half       ? glsl.albedoOfBlinn(s, NoV)
                                                                   : glsl.albedoOfPhong(s, NoV);
                const vec3 direction = glsl.intoEnvironment(glsl.lobeDirection(s, alpha), glsl.turn);
                color = color + albedo * glsl.prefilteredRadiance(direction, alpha, glsl.lastLevel);
            }
            storeAt(out, i, color);
        }
    }

    HWY_FLATTEN void irradiance(const EnvironmentInputs& inputs, const Samples& samples,
                                Columns3& out) const override {
        Surroundings glsl(inputs);
        for (int i = 0; i < samples.count; i += kLanes) {
            storeAt(out, i, glsl.irradianceAt(loadAt(samples.normal, i)));
        }
    }

    HWY_FLATTEN void aimMatteSample(int index, Samples& samples) const override {
        Library glsl;
        const Real weight = glsl.matteWeight(index);
        for (int i = 0; i < samples.count; i += kLanes) {
            aim(glsl, glsl.matteDirection(loadAt(samples.normal, i), index), weight, samples, i);
        }
    }

    HWY_FLATTEN void aimSample(const EnvironmentJob& job, int index, Samples& samples,
                               Columns3& radiance) const override {
        Surroundings glsl(job.inputs);
        const auto [ofMap, ofLobe] = job.counts;
        const vec3 shared =
            glsl.intoEnvironment(glsl.mapSample(std::min(index, ofMap - 1)), vec2(glsl.turn.x, -glsl.turn.y));
        const vec3 sharedRadiance = glsl.radianceFrom(shared);
        for (int i = 0; i < samples.count; i += kLanes) {
            const Library::Surface s = seenSurfaceAt(glsl, job.uniforms, samples, i);
            const vec3 V = glsl.aboveSurface(s.V, s.N);
            const Real alpha = glsl.lobeAlpha(job, s);
            const vec3 L = index < ofMap ? shared : glsl.lobeSample(s.N, V, alpha, index - ofMap, ofLobe);
            const vec3 arriving = index < ofMap ? sharedRadiance : glsl.radianceFrom(L);
            const Real density = glsl.mapDensity(arriving, job.inputs.map->meanLuminance) * ofMap +
                                 glsl.lobeDensity(s.N, V, L, alpha) * ofLobe;
            aim(glsl, L, 1.0 / (glsl.PI * density), samples, i);
            storeAt(radiance, i, arriving);
        }
    }

    HWY_FLATTEN void look(const EnvironmentInputs& inputs, int count, Columns3& directions) const override {
        Surroundings glsl(inputs);
        for (int i = 0; i < count; i += kLanes) {
            storeAt(directions, i, glsl.radianceFrom(loadAt(directions, i)) * inputs.scale);
        }
    }

    HWY_FLATTEN void mapTones(const ToneMapping& tone, int count, Columns3& light) const override {
        Library glsl;
        const Real scale = std::exp2(tone.exposure);
        for (int i = 0; i < count; i += kLanes) {
            const vec3 exposed = loadAt(light, i) * scale;
            storeAt(light, i,
                    tone.curve == Tonemap::Neutral ? glsl.tonemapNeutral(exposed)
                    : tone.curve == Tonemap::Aces  ? glsl.tonemapAces(exposed)
                                                   : glsl.tonemapNone(exposed));
        }
    }

    HWY_FLATTEN void transmit(const Uniforms& uniforms, const Column& transmission, Samples& samples,
                              Columns3& passing) const override {
        Library glsl;
        for (int i = 0; i < samples.count; i += kLanes) {
            const Library::Surface s = seenSurfaceAt(glsl, uniforms, samples, i);
            const Real share = glsl.transmittedShare(s, loadAt(transmission, i));
            storeAt(passing, i, glsl.transmittance(s, share));
            storeAt(samples.tint, i, loadAt(samples.tint, i) * (1.0 - share));
        }
    }

    HWY_FLATTEN void coat(const Samples& samples, const Column& amount, const Columns3& light,
                          Columns3& color) const override {
        Library glsl;
        for (int i = 0; i < samples.count; i += kLanes) {
            const Real share = loadAt(amount, i) * glsl.coatReflectance(seenSurfaceAt(glsl, {}, samples, i));
            storeAt(color, i, mix(loadAt(color, i), loadAt(light, i), share));
        }
    }
};

SHADELAB_KERNEL_INSTANCE(EnvironmentKernels)

}  // namespace
}  // namespace shadelab::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
SHADELAB_KERNEL_DISPATCH(EnvironmentKernels, environmentKernels)
#endif
