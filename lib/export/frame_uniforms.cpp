#include "export/frame_uniforms.hpp"

#include "shadergen/shader_inputs.hpp"
#include "shadergen/shader_uniforms.hpp"

namespace shadelab {

std::size_t surfaceOfDraw(const FramePlan& plan, const Frame& frame, std::size_t draw) {
    const Technique& technique = plan.base.technique;
    return plan
        .drawSurfaces[draw][&modelFor(frame, frame.draws[draw], technique) == technique.model.get() ? 0 : 1];
}

std::vector<PassUniform> uniformsOfDraw(const FramePlan& plan, const Frame& frame, std::size_t draw) {
    const Technique& technique = plan.base.technique;
    const Size size = plan.targets.front().size;
    const Draw& drawn = frame.draws[draw];
    std::vector<PassUniform> uniforms;
    DrawUniforms(frame, viewProjection(frame, size), drawn, technique)
        .forEach([&](const char* name, std::span<const float> values) {
            uniforms.push_back({name, {values.begin(), values.end()}});
        });
    if (technique.power == "table") {
        std::vector<float> rows;
        powerTableRows(frame, rows);
        uniforms.push_back({"powerTableRow", {powerTableRowOf(drawn.material.shininess, rows)}});
    }
    if (technique.rate == Rate::Adaptive) {
        const bool interpolates = plan.surfaces[surfaceOfDraw(plan, frame, draw)].adaptive;
        uniforms.push_back({"drawId", {interpolates ? static_cast<float>(draw + 1) : 0}});
    }
    if (technique.model->is<WholeShader>()) {
        std::ranges::move(meshUniforms(frame, drawn, size), std::back_inserter(uniforms));
    }
    // Both levels of detail are baked, so each model has its parameters. The one in use has the last word.
    for (const std::size_t surface :
         {plan.drawSurfaces[draw][0], plan.drawSurfaces[draw][1], surfaceOfDraw(plan, frame, draw)}) {
        const Model& model = *plan.surfaces[surface].model;
        for (const Parameter& parameter : model.parameters) {
            const auto inScene = frame.shader.uniforms.find(parameter.name);
            const bool takesScenes = model.code() != nullptr && inScene != frame.shader.uniforms.end() &&
                                     !technique.arguments.contains(parameter.uniform);
            uniforms.push_back(
                {parameter.uniform, takesScenes ? inScene->second : valueOf(technique, parameter)});
        }
    }
    return uniforms;
}

std::vector<PassUniform> uniformsOfShader(const FramePlan& plan, const Frame& frame, double seconds) {
    const Technique& technique = plan.base.technique;
    if (!technique.model->is<WholeShader>()) {
        return {};
    }
    std::vector<PassUniform> uniforms = shaderUniforms(plan, frame, technique, seconds);
    uniforms.insert(uniforms.begin(), {"shadelab_threshold", {technique.threshold}});
    return uniforms;
}

Json floatsJson(std::span<const float> values) {
    return Json::arrayOf(values, [](float value) { return Json(value); });
}

}  // namespace shadelab
