#include "tune/blank_reference.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"

namespace shadelab {
namespace {

bool variesInFloats(Renderer& renderer, const UserCode& code, std::span<const Frame> views) {
    const WarningCapture givenForTheReference;
    const Technique recording =
        code.recording(mapped(code.units, [](const CodeUnit& unit) { return unit.program->text; }));
    const std::unique_ptr<Pipeline> pipeline = renderer.createPipeline(recording, {{64, 36}});
    return std::ranges::any_of(views, [&](const Frame& view) {
        const std::vector<glm::vec4> colors = pipeline->record(view).colors;
        // What is out of range, or not a number, shows as one colour.
        const auto shown = [](const glm::vec4& color) {
            return glm::clamp(glm::mix(color, glm::vec4(0), glm::isnan(color)), 0.0F, 1.0F);
        };
        return std::ranges::count(colors, shown(colors.front()), shown) != std::ssize(colors);
    });
}

}  // namespace

void refuseIfBlank(Renderer& renderer, const UserCode& code, std::span<const Frame> views,
                   const VariedInputs& inputs) {
    if (variesInFloats(renderer, code, views)) {
        return;
    }
    const Technique& reference = code.technique();
    std::vector<std::string> unset;
    for (const Parameter& parameter : inputs.parameters) {
        if (!parameter.hasInitializer && !isSetIn(reference, parameter) &&
            !views.front().shader.uniforms.contains(parameter.name)) {
            unset.push_back(parameter.name);
        }
    }
    throw InputError(fmt::format(
        "the reference is one flat colour in every view, so there is nothing to judge by. {}",
        unset.empty()
            ? "It may start later (--time), need an image (--channel), or be out of the camera's view"
            : fmt::format("The likely cause is that nothing sets {}: use -t {},{}=VALUE", join(unset, " or "),
                          reference.model->name, unset.front())));
}

}  // namespace shadelab
