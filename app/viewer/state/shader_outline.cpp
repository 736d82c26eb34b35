#include "app/viewer/state/shader_outline.hpp"

#include "core/error.hpp"
#include "core/warning.hpp"
#include "effect/inputs.hpp"
#include "shadergen/shader_code.hpp"

namespace shadelab::viewer {

ShaderOutline outlineOf(const ShaderNode& node, const Technique& technique) {
    if (!effectOf(technique, node)) {
        return {};
    }
    try {
        const WarningCapture givenWhenDrawn;
        const std::vector<ShaderCode> parts = readShaderParts(node, technique);
        ShaderOutline outline{freeParametersOf(parts, technique)};
        for (const ShaderCode& code : parts) {
            outline.includes.insert(outline.includes.end(), code.includes.begin(), code.includes.end());
        }
        outline.readsMesh =
            parts.front().passes[mainPassOf(parts.front().part.effect)].takes(Meaning::Normal);
        return outline;
    } catch (const InputError&) {
        return {};
    }
}

}  // namespace shadelab::viewer
