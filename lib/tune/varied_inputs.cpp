#include "tune/varied_inputs.hpp"

#include <fmt/core.h>

#include <cmath>
#include <random>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "effect/inputs.hpp"
#include "language/syntax/emitter.hpp"
#include "scene/game_frames.hpp"
#include "shadergen/shader_code.hpp"
#include "tune/tune.hpp"

namespace shadelab {

namespace {

std::vector<Parameter> parametersToVary(const UserCode& code, const ShaderNode& node) {
    if (code.shader() != nullptr) {
        const WarningCapture givenWhenDrawn;
        return freeParametersOf(readShaderParts(node, code.technique()), code.technique());
    }
    const CodeUnit& unit = code.units.front();
    glsl::Emitter unused(*unit.program);
    return takeUniforms(unit.source(), *unit.program, unused).parameters;
}

}  // namespace

std::vector<std::string> VariedInputs::names() const {
    std::vector<std::string> all(mouseArea ? 1 : 0, "the mouse");
    for (const Parameter& parameter : ranged) {
        all.push_back(parameter.name);
    }
    return all;
}

void VariedInputs::applyTo(Frame& frame, int view) const {
    if (view == 0) {
        return;
    }
    frame.shader.fillsLights = fillsLights && view % 2 == 1;
    if (!gameFrames.empty()) {
        // The last unseen frame scrolls, and so is the one to look for flicker in.
        const auto number = static_cast<std::size_t>(view % kFirstUnseenView);
        frame.shader.channels[kGameChannel] =
            view < kFirstUnseenView
                ? gameFrames[number % gameFrames.size()]
                : unseenGameFrames[unseenGameFrames.size() - 1 - number % unseenGameFrames.size()];
    }
    // The generator's sequence is the same in every library, which that of a distribution is not.
    std::mt19937 random(view == 2 ? 1 : view);
    const auto share = [&] { return static_cast<float>(random() % 1000) / 999; };
    for (const Parameter& parameter : ranged) {
        std::vector<float>& values = frame.shader.uniforms[parameter.name] = parameter.initial;
        for (float& value : values) {
            const float drawn = share();
            value = std::lerp(parameter.min, parameter.max,
                              view == 1   ? std::round(drawn)
                              : view == 2 ? 1 - std::round(drawn)
                                          : drawn);
            value = parameter.nearestValue(value);
        }
    }
    if (mouseArea && view % 2 == 1) {
        frame.shader.mouse.x = std::round(share() * static_cast<float>(mouseArea->width));
        frame.shader.mouse.y = std::round(share() * static_cast<float>(mouseArea->height));
        frame.shader.click.reset();
    }
}

VariedInputs variedInputsOf(const UserCode& code, const ShaderNode& node, const TuneOptions& options) {
    VariedInputs inputs{.takesDerivatives = false};
    const Technique& technique = code.technique();
    for (const CodeUnit& unit : code.units) {
        for (const glsl::Node* node : unit.dataflow->nodes()) {
            inputs.takesDerivatives |= node->text.starts_with("dFd") || node->text == "fwidth" ||
                                       node->text == "texture" || node->text == "texture2D";
        }
        for (const glsl::Variable& variable : unit.program->variables) {
            const std::optional<Meaning> meaning = meaningOfUniform(variable.name);
            const bool isMouse = meaning == Meaning::Mouse || meaning == Meaning::MouseFraction;
            if (isMouse && !options.fixedInputs && variable.storage == glsl::Variable::Storage::Uniform &&
                !unit.dataflow->mentionsOf(variable).empty()) {
                inputs.mouseArea = options.settings.size;
            }
        }
    }
    // The game may have more lights than this scene, and no edit may drop them.
    inputs.fillsLights = !options.fixedInputs;
    if (showsGame(node)) {
        inputs.gameFrames = allGameFramesOf(node);
        inputs.unseenGameFrames = builtInGameFrames(gameFrameOf(node).image->size, 1);
    }
    for (Parameter& parameter : parametersToVary(code, node)) {
        if (const auto range = options.ranges.find(parameter.name); range != options.ranges.end()) {
            parameter.hasRange = true;
            parameter.min = static_cast<float>(range->second.low);
            parameter.max = static_cast<float>(range->second.high);
        }
        inputs.parameters.push_back(parameter);

        if (parameter.hasRange && !isSetIn(technique, parameter) && !options.fixedInputs) {
            inputs.ranged.push_back(parameter);
        }
    }
    std::vector<std::string> names = mapped(inputs.parameters, &Parameter::name);
    names.emplace_back(kTimeRange);
    for (const auto& [name, range] : options.ranges) {
        if (std::ranges::count(names, name) == 0) {
            throw InputError(fmt::format("--range: the code has no uniform \"{}\" that a host sets{}", name,
                                         suggest(name, names)));
        }
    }
    return inputs;
}

}  // namespace shadelab
