#include "shadergen/shader_uniforms.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "effect/inputs.hpp"

namespace shadelab {
namespace {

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
    supply(uniforms, Meaning::MouseFraction, {node.mouse.x / pixels.x, node.mouse.y / pixels.y});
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

/// `given` maps names to values, and `read` turns one into numbers, or into none if it names a source.
template <typename Values, typename Read>
void applyGiven(const Parameter& parameter, const Values& given, std::vector<float>& values,
                const Read& read) {
    if (const auto whole = given.find(parameter.name); whole != given.end()) {
        values = read(parameter, whole->second).value_or(values);
    }
    const std::string start = parameter.name + '[';
    for (auto item = given.lower_bound(start);
         parameter.elements > 0 && item != given.end() && item->first.starts_with(start); ++item) {
        const double index =
            parseNumber(
                std::string_view(item->first).substr(start.size(), item->first.size() - start.size() - 1))
                .value_or(-1);
        if (index < 0 || index >= parameter.elements) {
            continue;  // It is reported with the other names that the shader lacks.
        }
        Parameter element = parameter;
        element.name = item->first;
        element.initial.resize(parameter.initial.size() / static_cast<std::size_t>(parameter.elements));
        const std::optional<std::vector<float>> own = read(element, item->second);
        if (!own) {
            throw InputError(fmt::format(
                "{} is one element, and a source is bound to a whole array, such as {}=@lights.position",
                item->first, parameter.name));
        }
        std::ranges::copy(*own, values.begin() + static_cast<std::ptrdiff_t>(index) * std::ssize(*own));
    }
}

}  // namespace

void applySettings(const Parameter& parameter, const Technique& technique, std::vector<float>& values) {
    applyGiven(
        parameter, technique.settings, values, [](const Parameter& target, const ShaderSetting& setting) {
            return setting.namesSource() ? std::nullopt : std::optional(parseArgument(target, setting.text));
        });
}

std::vector<float> withGivenValues(const PassParameter& bound, std::vector<float> values,
                                   const ShaderNode& node, const Technique& technique) {
    if (!bound.isSet) {
        applyGiven(bound.parameter, node.uniforms, values,
                   [](const Parameter& target, const std::vector<float>& given) {
                       return std::optional(valueInScene(target, given));
                   });
    }
    applySettings(bound.parameter, technique, values);
    return values;
}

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
        const bool isSet = technique.settings.contains(parameter.name);
        if (parameter.source.empty() &&
            (isSet || frame.shader.uniforms.contains(parameter.name) || !meaningOfUniform(parameter.name))) {
            uniforms.push_back(
                {parameter.uniform, withGivenValues({.parameter = parameter, .isSet = isSet},
                                                    parameter.initial, frame.shader, technique)});
        }
    }
    return uniforms;
}

}  // namespace shadelab
