#include "app/viewer/state/shader_outline.hpp"

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "shadergen/shader_uniforms.hpp"

namespace shadelab::viewer {

ShaderOutline outlineOf(const ShaderNode& node, const Technique& technique) {
    if (!technique.model->isShader || !(technique.model->shader || node.shader)) {
        return {};
    }
    try {
        const WarningCapture givenWhenDrawn;
        const ShaderCode code = readShaderCode(node, technique, {1, 1});
        ShaderOutline outline{code.parameters, code.includes};
        std::erase_if(outline.parameters,
                      [](const Parameter& parameter) { return isSuppliedUniform(parameter.name); });
        for (const ShaderVariable& varying : code.tabs.back().source.varyings) {
            outline.readsMesh =
                outline.readsMesh || lowerAscii(varying.name).find("norm") != std::string::npos;
        }
        return outline;
    } catch (const InputError&) {
        return {};
    }
}

}  // namespace shadelab::viewer
