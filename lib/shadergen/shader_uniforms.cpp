#include "shadergen/shader_uniforms.hpp"

#include <fmt/core.h>

#include <glm/matrix.hpp>

#include "core/error.hpp"
#include "effect/inputs.hpp"

namespace shadelab {
namespace {

template <typename Value>
std::vector<float> componentsOf(const Value& value) {
    const auto* first = reinterpret_cast<const float*>(&value);
    const std::size_t bytes = sizeof(value);
    return {first, first + bytes / sizeof(float)};
}

void supply(std::vector<PassUniform>& uniforms, Meaning meaning, const std::vector<float>& values) {
    for (const std::string_view name : uniformsMeaning(meaning)) {
        uniforms.push_back({std::string(name), values});
    }
}

std::vector<PassUniform> clockAndMouse(const ShaderNode& node, Size size, double seconds) {
    const auto time = static_cast<float>(seconds);
    const auto step = static_cast<float>(1 / kShaderFramesPerSecond);
    const glm::vec2 pixels(size.width, size.height);
    const glm::vec2 click = node.clicked();
    // The day is fixed, so that pictures repeat: 1 January 2024, from ten o'clock. Months count from 0.
    const std::vector<float> date = {2024, 0, 1, 36'000 + time};
    std::vector<PassUniform> uniforms;
    supply(uniforms, Meaning::Resolution, {pixels.x, pixels.y, 1});
    supply(uniforms, Meaning::Time, {time});
    supply(uniforms, Meaning::TimeStep, {step});
    supply(uniforms, Meaning::FrameNumber, {static_cast<float>(shaderFrameNumber(seconds))});
    supply(uniforms, Meaning::FrameRate, {static_cast<float>(kShaderFramesPerSecond)});
    supply(uniforms, Meaning::Mouse, {node.mouse.x, node.mouse.y, click.x, click.y});
    supply(uniforms, Meaning::MouseFraction, componentsOf(node.mouse / pixels));
    supply(uniforms, Meaning::Date, date);
    supply(uniforms, Meaning::SampleRate, {44'100});
    supply(uniforms, Meaning::ChannelTimes, {time, time, time, time});
    supply(uniforms, Meaning::PixelDensity, {1});
    return uniforms;
}

std::vector<float> valueInScene(const Parameter& parameter, std::vector<float> values) {
    if (values.size() == 1) {
        values.assign(parameter.initial.size(), float{values.front()});
    }
    if (values.size() != parameter.initial.size()) {
        throw InputError(fmt::format("the scene gives {} numbers to the uniform {}, which takes {}",
                                     values.size(), parameter.name, parameter.initial.size()));
    }
    return values;
}

}  // namespace

std::vector<PassUniform> shaderUniforms(const FramePlan& plan, const Frame& frame, const Technique& technique,
                                        double seconds) {
    const std::optional<Mosaic>& mosaic = frame.shader.mosaic;
    std::vector<PassUniform> uniforms =
        clockAndMouse(frame.shader, mosaic ? mosaic->whole : plan.sizes.front(), seconds);
    if (mosaic) {
        uniforms.push_back({"shadelab_tiles",
                            {mosaic->first.x, mosaic->first.y, static_cast<float>(mosaic->tile),
                             mosaic->stride.x, mosaic->stride.y, 0}});
    }
    for (const Parameter& parameter : plan.parameters) {
        const auto inTechnique = technique.settings.find(parameter.name);
        const auto inScene = frame.shader.uniforms.find(parameter.name);
        if (inTechnique != technique.settings.end()) {
            uniforms.push_back({parameter.uniform, parseArgument(parameter, inTechnique->second.text)});
        } else if (inScene != frame.shader.uniforms.end()) {
            uniforms.push_back({parameter.uniform, valueInScene(parameter, inScene->second)});
        } else if (!meaningOfUniform(parameter.name)) {
            uniforms.push_back({parameter.uniform, parameter.initial});
        }
    }
    return uniforms;
}

std::vector<PassUniform> meshUniforms(const Frame& frame, const Draw& draw, Size size) {
    const glm::mat4 view(viewMatrix(frame.camera));
    const glm::mat4 clipFromWorld = viewProjection(frame, size);
    const PlacedLight light =
        frame.lights.empty() ? PlacedLight{{}, frame.camera.position} : frame.lights.front();
    // A shader gets only a position, so a directional light is put far away.
    const glm::vec3 lightPosition = light.type == LightType::Directional
                                        ? frame.camera.target - 1000 * frame.farPlane * light.direction
                                        : light.position;
    std::vector<PassUniform> uniforms;
    supply(uniforms, Meaning::CameraPosition, componentsOf(frame.camera.position));
    supply(uniforms, Meaning::LightPosition, componentsOf(lightPosition));
    supply(uniforms, Meaning::LightColor, componentsOf(glm::vec4(light.color, 1)));
    supply(uniforms, Meaning::LightIntensity, {1});
    supply(uniforms, Meaning::ModelMatrix, componentsOf(draw.world));
    supply(uniforms, Meaning::ViewMatrix, componentsOf(view));
    supply(uniforms, Meaning::ProjectionMatrix, componentsOf(clipFromWorld * glm::inverse(view)));
    supply(uniforms, Meaning::ModelViewProjectionMatrix, componentsOf(clipFromWorld * draw.world));
    supply(uniforms, Meaning::NormalMatrix, componentsOf(glm::mat3(view) * draw.normalMatrix));
    return uniforms;
}

}  // namespace shadelab
