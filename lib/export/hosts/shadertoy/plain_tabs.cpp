// Code that was written for Shadertoy stays as it is. Any other is preprocessed and translated to GLSL ES,
// its uniforms become globals that are set from Shadertoy's, and a mainImage calls it.
#include "export/hosts/shadertoy/plain_tabs.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/warning.hpp"
#include "effect/inputs.hpp"
#include "export/hosts/written_defines.hpp"
#include "language/es/translation.hpp"
#include "language/syntax/emitter.hpp"
#include "language/webgl_rules.hpp"
#include "shadergen/shader_code.hpp"

namespace shadelab {
namespace {

bool isForShadertoy(const EffectPass& pass) {
    const glsl::Names words = glsl::wordsIn(pass.fragment.text);
    const glsl::Names foreign = {"main",    "uniform",     "varying",  "include",
                                 "version", "iGlobalTime", "texture2D"};
    return std::ranges::none_of(foreign, [&](const std::string& word) { return words.contains(word); });
}

/// A .frag file's one pass.
class ForeignTab {
public:
    ForeignTab(const ShaderCode& code, const Technique& technique, const ShaderNode& node)
        : code_(code), stage_(code.passes.front().fragment), technique_(technique), node_(node) {
        std::vector<const BoundSampler*> unnumbered;
        for (const BoundSampler& sampler : code.passes.front().samplers) {
            const int number = channelNumberOf(sampler.variable.name);
            if (number < 0 || !bind(sampler, static_cast<std::size_t>(number))) {
                unnumbered.push_back(&sampler);
            }
        }
        for (const BoundSampler* sampler : unnumbered) {
            if (!bind(*sampler, 0) && !bind(*sampler, 1) && !bind(*sampler, 2) && !bind(*sampler, 3)) {
                throw InputError(fmt::format("Shadertoy has four channels, and none is left for {}",
                                             sampler->variable.name));
            }
        }
    }

    Channels channels;

    [[nodiscard]] std::string translated() const {
        constexpr std::string_view kStart = "// The shader starts here.\n";
        const std::string text =
            glsl::translatedToEs(fmt::format("{}{}{}{}{}", implicitUniforms(), declarations_, kStart,
                                             glsl::renamed(withoutUniforms(), samplers_), callingMain()));
        // The lab adds names of its own again when it runs the result.
        glsl::Renames renames = {
            {"main", "ported_run"}, {"mainImage", "ported_mainImage"}, {"iGlobalTime", "iTime"}};
        constexpr std::string_view kLabPrefix = "shadelab_";
        for (const std::string& word : glsl::wordsIn(text)) {
            if (word.starts_with(kLabPrefix)) {
                renames[word] = "ported_" + word.substr(kLabPrefix.size());
            }
        }
        return glsl::renamed(text.substr(text.find(kStart) + kStart.size()), renames) +
               "\nvoid mainImage(out vec4 ported_out, in vec2 ported_in) {\n"
               "    ported_run();\n    ported_out = ported_color;\n}\n";
    }

private:
    bool bind(const BoundSampler& sampler, std::size_t number) {
        if (number >= std::size(kImplicitSamplers) ||
            !channels.emplace(std::to_string(number), sampler.channel).second) {
            return false;
        }
        samplers_[sampler.variable.name] = kImplicitSamplers[number];
        declarations_ += fmt::format("uniform {} {};\n", sampler.variable.type, kImplicitSamplers[number]);
        return true;
    }

    [[nodiscard]] std::string valueOfUniform(const std::string& name) const {
        static const std::map<Meaning, const char*> values = {
            {Meaning::Resolution, "iResolution"},
            {Meaning::PixelDensity, "1.0"},
            {Meaning::Time, "iTime"},
            {Meaning::TimeStep, "iTimeDelta"},
            {Meaning::FrameNumber, "iFrame"},
            {Meaning::Date, "iDate"},
            {Meaning::Mouse, "iMouse"},
            {Meaning::MouseFraction, "iMouse.xy / iResolution.xy"}};
        const Parameter* parameter = findBy(code_.parameters, name, &Parameter::uniform);
        const auto inTechnique = technique_.settings.find(glsl::nameAsWritten(name));
        const auto inScene = node_.uniforms.find(glsl::nameAsWritten(name));
        const std::optional<Meaning> meaning = meaningOfUniform(name);
        const auto numbers = [](const std::vector<float>& list) {
            return fmt::format("{:#}", fmt::join(list, ", "));
        };
        if (parameter != nullptr && inTechnique != technique_.settings.end() && parameter->source.empty()) {
            return numbers(parseArgument(*parameter, inTechnique->second.text));
        }
        if (inScene != node_.uniforms.end()) {
            return numbers(inScene->second);
        }
        if (meaning && values.contains(*meaning)) {
            return values.at(*meaning);
        }
        for (const auto& [sampler, channel] : samplers_) {
            if (name == sampler + "Resolution") {
                return fmt::format("iChannelResolution[{}]", channel.back());
            }
        }
        if (parameter == nullptr || meaning || !parameter->source.empty()) {
            throw InputError(fmt::format("Shadertoy has no value for the uniform {}", name));
        }
        return numbers(parameter->initial);
    }

    [[nodiscard]] std::string withoutUniforms() const {
        const std::shared_ptr<const glsl::Program> program =
            glsl::parseProgram(stage_.source->text, stagePrelude(StageKind::Fragment));
        if (!stage_.source->fault.empty()) {
            throw InputError("to write it for Shadertoy, the lab would have to parse " +
                             stage_.source->fault);
        }
        const glsl::Names supplied = glsl::namesDeclaredIn(implicitUniforms());
        glsl::Emitter edits(*program);
        for (const glsl::Node* declaration : program->declarations) {
            std::string globals;
            bool isUniform = false;
            for (const glsl::Node* declarator : declaration->children) {
                if (declarator->variable == nullptr ||
                    declarator->variable->storage != glsl::Variable::Storage::Uniform) {
                    continue;
                }
                isUniform = true;
                const std::string name(declarator->text);
                const std::string type = glsl::typeName(declarator->type);
                if (declarator->type.base == glsl::Type::Base::Sampler ||
                    implicitUniforms().find(fmt::format(" {} {};", type, name)) != std::string::npos) {
                    continue;
                }
                if (!stage_.reads(name)) {
                    globals +=
                        fmt::format("{} {}; ", type, supplied.contains(name) ? "ported_" + name : name);
                    continue;
                }
                if (declarator->type.length > 0) {
                    throw InputError(fmt::format("Shadertoy has no value for the array {}", name));
                }
                // One of Shadertoy's own names, but of another type.
                const std::string own = supplied.contains(name) ? "ported_" + name : name;
                if (own != name) {
                    for (std::size_t token = declaration->last + 1; token < program->tokens.size(); ++token) {
                        if (program->tokens[token].text == name) {
                            edits.replaceToken(token, own);
                        }
                    }
                }
                globals += fmt::format("{0} {1} = {0}({2}); ", type, own, valueOfUniform(name));
            }
            if (isUniform) {
                edits.eraseTokens(declaration->first, declaration->last);
                edits.replaceToken(declaration->last, globals.substr(0, globals.size() - 1));
            }
        }
        return "vec4 shadelab_color = vec4(0.0);\n" + edits.result();
    }

    [[nodiscard]] std::string callingMain() const {
        std::string text =
            "\nvoid main() {\n" + (stage_.startup.empty() ? "" : "   " + stage_.startup + '\n');
        for (const ShaderVariable& input : stage_.inputs) {
            const std::optional<Meaning> meaning = meaningOfAttribute(glsl::nameAsWritten(input.name));
            if (meaning || input.type == "vec2") {
                text += fmt::format("    {} = {}({});\n", input.name, input.type,
                                    meaning == Meaning::Position
                                        ? "vec4(2.0 * gl_FragCoord.xy / iResolution.xy - 1.0, 0.0, 1.0)"
                                    : meaning == Meaning::Normal ? "vec4(0.0, 0.0, 1.0, 0.0)"
                                    : meaning == Meaning::Color
                                        ? "vec4(1.0)"
                                        : "vec4(gl_FragCoord.xy / iResolution.xy, 0.0, 1.0)");
            }
        }
        if (!stage_.hasMain) {
            return text + "    mainImage(shadelab_color, gl_FragCoord.xy);\n}\n";
        }
        const char length = stage_.outputs.front().type.back();
        return text + fmt::format("    shadelab_main();\n    shadelab_color = vec4({}{});\n}}\n",
                                  stage_.outputs.front().name,
                                  length == '4'   ? ""
                                  : length == '3' ? ", 1.0"
                                  : length == '2' ? ", 0.0, 1.0"
                                                  : ", 0.0, 0.0, 1.0");
    }

    const ShaderCode& code_;
    const StageSource& stage_;
    const Technique& technique_;
    const ShaderNode& node_;
    glsl::Renames samplers_;
    std::string declarations_;
};

}  // namespace

Effect asPlainTabs(const Technique& technique, const ShaderNode& node) {
    Effect effect = *effectOf(technique, node);
    if (technique.yAxis == YAxis::Down) {
        throw InputError("on Shadertoy y runs up, so it takes no y-axis=down");
    }
    if (effect.listsAllInputs) {
        writeDefines(technique, effect);
        return effect;
    }
    if (effect.passes.size() > 1 || !effect.directives.empty()) {
        throw InputError(fmt::format(
            "the lab does not port the passes or directives of {} to Shadertoy's tabs", effect.name));
    }
    const WarningCapture givenWhenDrawn;
    const ShaderCode code = readShaderCode(node, technique);
    const ForeignTab tab(code, technique, node);
    EffectPass& pass = effect.passes.front();
    pass.inputs = tab.channels;
    pass.clears = false;
    if (isForShadertoy(pass)) {
        writeDefines(technique, effect);
    } else {
        pass.fragment.text = tab.translated();
    }
    return effect;
}

}  // namespace shadelab
