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
        const ShaderCode code = readShaderCode(node, technique);
        ShaderOutline outline{code.parameters, code.includes};
        std::erase_if(outline.parameters, [](const Parameter& parameter) {
            return meaningOfUniform(parameter.name).has_value();
        });
        for (const ShaderVariable& varying : code.passes.back().fragment.inputs) {
            outline.readsMesh |= meaningOfAttribute(varying.name) == Meaning::Normal;
        }
        return outline;
    } catch (const InputError&) {
        return {};
    }
}

}  // namespace shadelab::viewer
