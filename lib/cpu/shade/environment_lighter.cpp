#include "cpu/shade/environment_lighter.hpp"

namespace shadelab::cpu {

void EnvironmentLighter::add(const BoundMaterial& bound, Samples& samples, LightSums& sums, bool splitsTint) {
    const auto addTo = [&](Columns3& sum, float sign) {
        kernels_.vectors.fill(samples.count, glm::vec3(sign * state_.lighting.environment.scale), factor_);
        if (samples.hasOcclusion) {
            kernels_.vectors.scale(samples.count, samples.occlusion, factor_);
        }
        kernels_.vectors.addProduct(samples.count, light_, factor_, sum);
    };
    reflect(bound.model(), bound.uniforms(), samples);
    addTo(splitsTint ? sums.tinted : sums.plain, 1);
    if (splitsTint) {
        reflect(bound.model(), bound.untinted(), samples);
        addTo(sums.plain, 1);
        addTo(sums.tinted, -1);
    }
}

void EnvironmentLighter::reflect(const CompiledModel& model, const Uniforms& uniforms, Samples& samples) {
    constexpr int kMatteSamples = 8;
    const EnvironmentLight method = state_.technique().environment;
    const EnvironmentJob job{state_.lighting.environment,
                             uniforms,
                             model.lobe,
                             model.metallicRoughness,
                             method == EnvironmentLight::Analytic,
                             state_.settings.view != DebugView::Specular,
                             state_.settings.view != DebugView::Diffuse,
                             model.sampleCounts};
    if (method != EnvironmentLight::Sampled && !model.isBroad) {
        kernels_.environment.splitSum(job, samples, light_);
        return;
    }
    kernels_.vectors.fill(samples.count, glm::vec3(0), light_);
    if (method == EnvironmentLight::Sampled) {
        for (int index = 0; index < job.counts.ofMap + job.counts.ofLobe; ++index) {
            kernels_.environment.aimSample(job, index, samples, factor_);
            kernels_.vectors.fill(samples.count, glm::vec3(0), reflected_);
            addTerms(model, job, samples, reflected_);
            kernels_.vectors.addProduct(samples.count, reflected_, factor_, light_);
        }
        return;
    }
    for (int index = 0; index < kMatteSamples; ++index) {
        kernels_.environment.aimMatteSample(index, samples);
        addTerms(model, job, samples, light_);
    }
    kernels_.environment.irradiance(job.inputs, samples, factor_);
    kernels_.vectors.multiply(samples.count, factor_, light_);
}

void EnvironmentLighter::addTerms(const CompiledModel& model, const EnvironmentJob& job,
                                  const Samples& samples, Columns3& sum) {
    const Term term{glm::vec3(1),
                    samples.strength,
                    samples.toViewer,
                    samples.halfway,
                    model.movesHighlight ? samples.halfway : samples.toLight,
                    sum};
    if (job.addsDiffuse) {
        model.kernels.diffuse(job.uniforms, samples, term);
    }
    if (job.addsSpecular && model.lobe != Lobe::None) {
        model.kernels.specular(job.uniforms, samples, term);
    }
}

}  // namespace shadelab::cpu
