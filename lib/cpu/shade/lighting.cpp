#include "cpu/shade/lighting.hpp"

#include <fmt/core.h>

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "render/checks.hpp"
#include "technique/lookup_tables.hpp"
#include "technique/surface_features.hpp"

namespace shadelab::cpu {
namespace {

const Technique& accepted(const Technique& technique) {
    checkDrawable(technique, RendererKind::Cpu);
    return technique;
}

}  // namespace

CompiledModel::CompiledModel(const Kernels& simd, const Model& model, const Technique& technique)
    : kernels(simd.lights.find(model.name, technique.power)), lobe(model.lobe) {
    if (model.unlit) {
        return;
    }
    if (kernels.diffuse == nullptr) {
        throw InputError(
            fmt::format("the CPU renderer has no {} with power={}", model.name, technique.power));
    }
    readsHalfway = model.reads.contains("H");
    readsViewer = model.reads.contains("V");
    metallicRoughness = model.metallicRoughness;
    movesHighlight = lobe == Lobe::Fake && technique.highlight == Highlight::Moving;
    isLambertian = model.lambertian;
    isBroad = model.isBroad();
    sampleCounts = sampleCountsOf(technique, model);
}

Lighting::Lighting(const Kernels& simd, const Technique& chosen)
    : kernels(simd), technique(accepted(chosen)), cube(chosen), nearModel(simd, *chosen.model, chosen) {
    if (chosen.farModel) {
        farModel = CompiledModel(simd, *chosen.farModel, chosen);
    }
}

void Lighting::place(std::span<const PlacedLight> placed, const Camera& camera) {
    if (placed.size() > limits::kLights) {
        throw InputError(
            fmt::format("{} lights are more than the limit of {}", placed.size(), limits::kLights));
    }
    lights.clear();
    for (const PlacedLight& light : placed) {
        const float cutoff = glm::radians(light.cutoffDegrees);
        lights.push_back(
            {light, std::cos(cutoff), std::sin(cutoff), light.attenuation != glm::vec3(1, 0, 0)});
    }
    eye = camera.position;
    toInfiniteViewer = glm::normalize(camera.position - camera.target);
}

const CompiledModel& Lighting::compiled(const Model& model) const {
    return &model == technique.model.get() ? nearModel : farModel;
}

Uniforms BoundMaterial::untinted() const {
    Uniforms black = uniforms_;
    black.diffuse = glm::vec3(0);
    black.highlightTint = black.highlightTint ? std::optional(0.0F) : std::nullopt;
    return black;
}

void BoundMaterial::set(const Lighting& lighting, const Model& model, const Material& material) {
    const Technique& technique = lighting.technique;
    if (technique.power == "table" && (powerTable_.empty() || uniforms_.shininess != material.shininess)) {
        powerTable_.clear();
        for (const std::uint8_t level : powerTableRow(material.shininess, technique.tableEntries)) {
            powerTable_.push_back(static_cast<float>(level) / 255);
        }
    }
    model_ = &lighting.compiled(model);
    ambient_ = material.ambient;
    uniforms_ = {.diffuse = material.diffuse,
                 .specular = material.specular,
                 .shininess = material.shininess,
                 .roughness = material.roughness,
                 .metallic = material.metallic,
                 .highlightTint =
                     material.tintsHighlight && !model.metallicRoughness ? std::optional(1.0F) : std::nullopt,
                 .cosineK = technique.cosineK,
                 .fixed9 = technique.precision == Precision::Fixed9,
                 .printed = technique.formula == Formula::Printed,
                 .ggx = {technique.distribution, technique.visibility, technique.fresnel},
                 .powerTable = powerTable_};
    for (std::size_t i = 0; i < model.parameters.size(); ++i) {
        uniforms_.arguments.at(i) = valueOf(technique, model.parameters[i])[0];
    }
}

}  // namespace shadelab::cpu
