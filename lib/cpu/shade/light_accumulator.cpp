#include "cpu/shade/light_accumulator.hpp"

#include <glm/geometric.hpp>

namespace shadelab::cpu {

void LightAccumulator::begin(const BoundMaterial& bound, const LightingMode& mode) {
    bound_ = &bound;
    mode_ = mode;
    // Rounding applies to what each light adds.
    mode_.keepsEachLight |= lighting_.technique.precision != Precision::Float;
    const CompiledModel& model = bound.model();
    if (!mode.ignoresViewer && (model.readsViewer || model.needsHalfway(true))) {
        if (!mode.givenVectors) {
            computeViewVectors();
        }
        quantizeVectors(samples.toViewer);
    }
    quantizeVectors(samples.normal);
    clear(sums);
}

void LightAccumulator::computeViewVectors() {
    if (lighting_.technique.viewer == Viewer::Infinite) {
        kernels_.vectors.fill(samples.count, lighting_.toInfiniteViewer, samples.toViewer);
    } else {
        kernels_.lights.computeViewVectors(lighting_.eye, samples);
    }
}

bool LightAccumulator::computeIncidence(const PreparedLight& light) {
    weight_ = &samples.strength;
    return kernels_.lights.computeIncidence(light, samples);
}

void LightAccumulator::computeHalfVectors(const PreparedLight& light, const CompiledModel& model) {
    const bool isDirectional = light.type == LightType::Directional;
    const bool isInfinite = lighting_.technique.viewer == Viewer::Infinite;
    if (isDirectional && isInfinite) {
        const glm::vec3 sum = lighting_.toInfiniteViewer - light.direction;
        kernels_.vectors.fill(samples.count, sum / std::max(glm::length(sum), 1e-18F), samples.halfway);
    } else if (model.movesHighlight && !isDirectional && !isInfinite) {
        kernels_.lights.moveHighlight(light.position, lighting_.eye, samples);
    } else {
        kernels_.lights.computeHalfVectors(samples);
    }
}

void LightAccumulator::prepareVectors(const PreparedLight& light, const Terms& terms) {
    const CompiledModel& model = bound_->model();
    if (model.needsHalfway(terms.specular) && !mode_.ignoresViewer) {
        if (!mode_.givenVectors) {
            computeHalfVectors(light, model);
        }
        quantizeVectors(samples.halfway);
    }
    quantizeVectors(samples.toLight);
}

void LightAccumulator::attenuate(const Column& factor) {
    kernels_.vectors.multiply(samples.count, *weight_, factor, attenuated_);
    weight_ = &attenuated_;
}

void LightAccumulator::add(const PreparedLight& light, const Terms& terms, const Column* cosines) {
    if (mode_.keepsEachLight) {
        clear(last_);
    }
    LightSums& target = mode_.keepsEachLight ? last_ : sums;
    Columns3& tinted = mode_.splitsTint ? target.tinted : target.plain;

    const glm::vec3 ambient = bound_->ambient() * light.ambient;
    if (terms.ambient && ambient != glm::vec3(0)) {
        if (samples.hasOcclusion) {
            kernels_.vectors.multiply(samples.count, samples.strength, samples.occlusion, occluded_);
        }
        kernels_.lights.addDiffuse(ambient, samples.hasOcclusion ? occluded_ : samples.strength, samples,
                                   tinted);
    }
    if (terms.specular && bound_->model().lobe != Lobe::None) {
        addSpecular(light.color, target);
    }
    if (terms.diffuse && cosines != nullptr) {
        attenuate(*cosines);
        kernels_.lights.addDiffuse(bound_->uniforms().diffuse * light.color, *weight_, samples, tinted);
    } else if (terms.diffuse) {
        addTerm(bound_->model().kernels.diffuse, bound_->uniforms(), light.color, tinted);
    }

    if (mode_.keepsEachLight) {
        kernels_.vectors.quantize(samples.count, lighting_.technique.precision, last_.plain);
        kernels_.vectors.add(samples.count, last_.plain, sums.plain);
        if (mode_.splitsTint) {
            kernels_.vectors.quantize(samples.count, lighting_.technique.precision, last_.tinted);
            kernels_.vectors.add(samples.count, last_.tinted, sums.tinted);
        }
    }
}

void LightAccumulator::addTinted(const Columns3& light) {
    Columns3& sum = mode_.splitsTint ? sums.tinted : sums.plain;
    if (samples.hasTint) {
        kernels_.vectors.addProduct(samples.count, samples.tint, light, sum);
    } else {
        kernels_.vectors.add(samples.count, light, sum);
    }
}

void LightAccumulator::addEmission(const glm::vec3& light) {
    if (light != glm::vec3(0)) {
        kernels_.vectors.fill(samples.count, light, last_.plain);
        kernels_.vectors.add(samples.count, last_.plain, sums.plain);
    }
}

void LightAccumulator::clear(LightSums& light) const {
    kernels_.vectors.fill(samples.count, glm::vec3(0), light.plain);
    if (mode_.splitsTint) {
        kernels_.vectors.fill(samples.count, glm::vec3(0), light.tinted);
    }
}

void LightAccumulator::quantizeVectors(Columns3& vectors) const {
    if (bound_->uniforms().fixed9) {
        kernels_.vectors.quantize(samples.count, Precision::Fixed9, vectors);
    }
}

void LightAccumulator::addTerm(TermKernel kernel, const Uniforms& uniforms, const glm::vec3& color,
                               Columns3& sum) const {
    const Columns3& toLight = samples.toLight;
    const Columns3& toViewer = mode_.ignoresViewer ? toLight : samples.toViewer;
    const Columns3& halfway = mode_.ignoresViewer ? toLight : samples.halfway;
    const Columns3& highlightL = bound_->model().movesHighlight ? halfway : toLight;
    kernel(uniforms, samples, {color, *weight_, toViewer, halfway, highlightL, sum});
}

void LightAccumulator::addSpecular(const glm::vec3& color, LightSums& light) const {
    const TermKernel kernel = bound_->model().kernels.specular;
    if (!mode_.splitsTint || !(bound_->model().metallicRoughness || bound_->uniforms().highlightTint)) {
        addTerm(kernel, bound_->uniforms(), color, light.plain);
        return;
    }
    // A metal's highlight takes the texture's colour. What a black surface reflects does not.
    const Uniforms black = bound_->untinted();
    addTerm(kernel, black, color, light.plain);
    addTerm(kernel, bound_->uniforms(), color, light.tinted);
    addTerm(kernel, black, -color, light.tinted);
}

}  // namespace shadelab::cpu
