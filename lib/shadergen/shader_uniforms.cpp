#include "shadergen/shader_uniforms.hpp"

#include <fmt/core.h>

#include <glm/matrix.hpp>

#include "core/error.hpp"

namespace shadelab {
namespace {

template <typename Value>
std::vector<float> componentsOf(const Value& value) {
    const auto* first = reinterpret_cast<const float*>(&value);
    const std::size_t bytes = sizeof(value);
    return {first, first + bytes / sizeof(float)};
}

std::vector<PassUniform> clockAndMouse(const ShaderNode& node, Size size, double seconds) {
    const auto time = static_cast<float>(seconds);
    const auto step = static_cast<float>(1 / kShaderFramesPerSecond);
    const glm::vec2 pixels(size.width, size.height);
    // As on Shadertoy, w is positive only in the frame of the click.
    const glm::vec2 click = node.click.value_or(glm::vec2(node.mouse.x, 0 - node.mouse.y));
    // The day is fixed, so that pictures repeat: 1 January 2024, from ten o'clock. Months count from 0.
    const std::vector<float> date = {2024, 0, 1, 36'000 + time};
    std::vector<PassUniform> uniforms;
    const auto supply = [&](std::initializer_list<const char*> names, const std::vector<float>& values) {
        for (const char* name : names) {
            uniforms.push_back({name, values});
        }
    };
    supply({"iResolution", "u_resolution", "resolution"}, {pixels.x, pixels.y, 1});
    supply({"iTime", "iGlobalTime", "u_time", "time"}, {time});
    supply({"iTimeDelta", "u_delta"}, {step});
    supply({"iFrame", "u_frame"}, {static_cast<float>(shaderFrameNumber(seconds))});
    supply({"iFrameRate"}, {static_cast<float>(kShaderFramesPerSecond)});
    supply({"iMouse", "u_mouse"}, {node.mouse.x, node.mouse.y, click.x, click.y});
    supply({"mouse"}, componentsOf(node.mouse / pixels));  // GLSL Sandbox has it from 0 to 1.
    supply({"iDate", "u_date"}, date);
    supply({"iSampleRate"}, {44'100});
    supply({"iChannelTime"}, {time, time, time, time});
    supply({"u_pixelDensity"}, {1});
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

bool isSuppliedUniform(std::string_view name) {
    static const glsl::Names names = [] {
        glsl::Names all = {"iChannelResolution"};
        for (const auto& uniforms : {clockAndMouse({}, {1, 1}, 0), meshUniforms({}, {}, {1, 1})}) {
            for (const PassUniform& uniform : uniforms) {
                all.insert(uniform.name);
            }
        }
        return all;
    }();
    return names.contains(name) || (name.starts_with("u_tex") && name.ends_with("Resolution"));
}

std::vector<PassUniform> shaderUniforms(const FramePlan& plan, const Frame& frame, const Technique& technique,
                                        double seconds) {
    const std::optional<Mosaic>& mosaic = frame.shader.mosaic;
    std::vector<PassUniform> uniforms =
        clockAndMouse(frame.shader, mosaic ? mosaic->whole : plan.targets.front().size, seconds);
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
        } else if (!isSuppliedUniform(parameter.name)) {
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
    // glslViewer has only a position, so a directional light is put far away.
    const glm::vec3 lightPosition = light.type == LightType::Directional
                                        ? frame.camera.target - 1000 * frame.farPlane * light.direction
                                        : light.position;
    return {{"u_camera", componentsOf(frame.camera.position)},
            {"u_light", componentsOf(lightPosition)},
            {"u_lightColor", componentsOf(glm::vec4(light.color, 1))},
            {"u_lightIntensity", {1}},
            {"u_modelMatrix", componentsOf(draw.world)},
            {"u_viewMatrix", componentsOf(view)},
            {"u_projectionMatrix", componentsOf(clipFromWorld * glm::inverse(view))},
            {"u_modelViewProjectionMatrix", componentsOf(clipFromWorld * draw.world)},
            {"u_normalMatrix", componentsOf(glm::mat3(view) * draw.normalMatrix)}};
}

}  // namespace shadelab
