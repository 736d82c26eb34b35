#include "shadergen/shader_wrapper.hpp"

#include <fmt/core.h>

#include "core/embedded.hpp"
#include "core/warning.hpp"
#include "effect/inputs.hpp"
#include "language/dead_code.hpp"
#include "language/es/mediump.hpp"
#include "language/es/translation.hpp"
#include "language/preprocessor.hpp"
#include "language/text_edits.hpp"
#include "language/webgl_rules.hpp"
#include "shadergen/assembler.hpp"

namespace shadelab {
namespace {

constexpr std::string_view kTemplates = "lib/shadergen/templates/";

std::string expandedTemplate(std::string_view name, const glsl::Flags& flags = {}) {
    return glsl::Preprocessor(flags).include(fmt::format("{}{}.glsl", kTemplates, name));
}

// The look-ups that choose a mipmap themselves, and how many arguments come before their bias.
const std::map<std::string_view, int> kBiasedLookups = {
    {"texture", 2}, {"textureProj", 2}, {"textureOffset", 3}, {"textureProjOffset", 3}};

bool isDerivative(std::string_view word) {
    return word.starts_with("dFd") || word.starts_with("fwidth");
}

bool choosesMipmaps(const PassCode& pass) {
    return std::any_of(pass.samplers.begin(), pass.samplers.end(), [](const BoundSampler& sampler) {
        const Channel& channel = sampler.channel;
        return channel.filter.value_or(Channel::Filter::Mipmap) == Channel::Filter::Mipmap &&
               (!channel.image || channel.image->size.area() > 1);
    });
}

// On a lattice, neighbouring fragments are several pixels apart, so derivatives are scaled back to one pixel.
std::string withPixelDerivatives(const PassCode& pass) {
    struct Call {
        std::string_view name;
        int arguments = 1;
        std::string_view lastComma;
    };
    const std::string& text = pass.source.source->text;
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    const bool biases = choosesMipmaps(pass);
    glsl::TextEdits edits(text);
    std::vector<Call> open;
    for (std::size_t at = 1; at < tokens.size(); ++at) {
        const std::string_view symbol = tokens[at].text;
        if (symbol == "gl_FragCoord") {
            edits.replace(symbol, "shadelab_fragCoord()");
        } else if (symbol == "(") {
            open.push_back({pass.source.declared.contains(tokens[at - 1].text) ? "" : tokens[at - 1].text});
        } else if (symbol == "," && !open.empty()) {
            ++open.back().arguments;
            open.back().lastComma = symbol;
        } else if (symbol == ")" && !open.empty()) {
            const Call call = open.back();
            open.pop_back();
            if (isDerivative(call.name)) {
                edits.insertBefore(call.name, "(");
                edits.insertAfter(symbol, " / shadelab_lattice.z)");
            } else if (biases && kBiasedLookups.contains(call.name) && call.arguments > 1) {
                const bool hasBias = call.arguments > kBiasedLookups.at(call.name);
                edits.insertAfter(call.lastComma, hasBias ? "(" : "");
                edits.insertBefore(symbol, hasBias ? ") + shadelab_lattice.w" : ", shadelab_lattice.w");
            }
        }
    }
    return edits.result();
}

std::string varyingValue(const ShaderVariable& varying, const UserSource& source) {
    const std::optional<Meaning> meaning = meaningOfAttribute(glsl::nameAsWritten(varying.name));
    if (!meaning) {
        warn(fmt::format("{}: the lab knows no input {}, so it {}", source.lines.back().file,
                         glsl::nameAsWritten(varying.name),
                         varying.type == "vec2" ? "gets the UV, as any vec2 does" : "is 0"));
        if (varying.type != "vec2") {
            return "";
        }
    }
    return fmt::format("    {} = {}({});\n", varying.name, varying.type,
                       meaning == Meaning::Position ? "shadelab_position()"
                       : meaning == Meaning::Normal ? "shadelab_normal()"
                       : meaning == Meaning::Color  ? "shadelab_vertexColor()"
                                                    : "shadelab_uv()");
}

std::string callOfUsersCode(const FragmentSource& shader) {
    std::string text = "\nvec4 shadelab_shade() {\n";
    text += shader.startup.empty() ? "" : "   " + shader.startup + "\n";
    for (const ShaderVariable& varying : shader.varyings) {
        text += varyingValue(varying, *shader.source);
    }
    if (!shader.hasMain) {
        return text +
               "    mainImage(shadelab_color, shadelab_fragCoord().xy);\n    return shadelab_color;\n}\n";
    }
    const std::string& type = shader.output.type;
    return text + fmt::format("    shadelab_main();\n    return vec4({}{});\n}}\n", shader.output.name,
                              type.ends_with('4')   ? ""
                              : type.ends_with('3') ? ", 1.0"
                              : type.ends_with('2') ? ", 0.0, 1.0"
                                                    : ", 0.0, 0.0, 1.0");
}

// GLSL ES 3.00 has these functions, and desktop GLSL only from 4.20.
std::string packingFunctions(const FragmentSource& shader, Dialect dialect) {
    const std::string_view text = *embeddedFile(fmt::format("{}image/packing.glsl", kTemplates));
    glsl::Names needed;
    for (const std::string& word : shader.words) {
        if (word.ends_with("2x16") && !shader.declared.contains(word)) {
            needed.insert(word);
        }
    }
    if (needed.empty() || dialect == Dialect::Glsl300Es || shader.version.ends_with("es") ||
        shader.version >= "420") {
        return "";
    }
    return "#extension GL_ARB_shading_language_packing : enable\n#ifndef GL_ARB_shading_language_packing\n" +
           glsl::withoutDeadCode(std::string(text), needed) + "#endif\n";
}

glsl::PrecisionHints precisionHintsFor(const PassCode& pass) {
    glsl::PrecisionHints hints{.large = {"gl_FragCoord", "shadelab_vPosition", "shadelab_vUv"}};
    std::ranges::copy_if(pass.source.words, std::inserter(hints.large, hints.large.end()),
                         [](const std::string& word) { return meaningOfUniform(word).has_value(); });
    for (const BoundSampler& sampler : pass.samplers) {
        if (sampler.channel.kind == Channel::Kind::Buffer) {
            hints.large.insert(sampler.variable.name);
        }
    }
    return hints;
}

}  // namespace

bool takesDerivatives(const PassCode& pass) {
    return std::any_of(pass.source.words.begin(), pass.source.words.end(), [&](const std::string& word) {
        return isDerivative(word) || (kBiasedLookups.contains(word) && choosesMipmaps(pass));
    });
}

ShaderSources wrapShader(const PassCode& pass, const WrapperSpec& spec) {
    const FragmentSource& shader = pass.source;
    const glsl::Flags flags = {{"BUFFER", spec.isBuffer}, {"LATTICE", spec.onLattice},
                               {"MESHES", spec.onMeshes}, {"MOSAIC", spec.inMosaic},
                               {"RECORDS", spec.records}, {"VERTEX_COLORS", spec.hasVertexColors}};
    const bool isEs = spec.dialect == Dialect::Glsl300Es || shader.version.ends_with("es");
    std::string version = versionLines(isEs ? Dialect::Glsl300Es : spec.dialect);
    const std::string precisions = version.substr(version.find('\n') + 1);
    version.resize(version.find('\n') + 1);
    if (!shader.version.empty() && spec.dialect != Dialect::Glsl300Es) {
        version = "#version " + shader.version + "\n";
    }

    const std::string code =
        spec.onLattice  ? withPixelDerivatives(pass)
        : spec.inMosaic ? glsl::renamed(shader.source->text, {{"gl_FragCoord", "shadelab_fragCoord()"}})
                        : shader.source->text;
    const std::string after = callOfUsersCode(shader) + expandedTemplate("image/main.frag", flags);
    glsl::Names needed = glsl::wordsIn(code + after);
    std::erase_if(needed, [&](const std::string& word) { return shader.declared.contains(word); });

    ShaderStage fragment{
        version + shader.source->extensions + packingFunctions(shader, spec.dialect) + precisions,
        shader.source};
    fragment.text +=
        glsl::withoutDeadCode(implicitUniforms() + '\n' + expandedTemplate("image/inputs", flags), needed);
    for (const BoundSampler& sampler : pass.samplers) {
        if (!shader.declared.contains(sampler.variable.name)) {
            fragment.text += fmt::format("uniform {} {};\n", sampler.variable.type, sampler.variable.name);
        }
    }
    fragment.text += '\n';
    fragment.firstUserLine =
        static_cast<int>(std::count(fragment.text.begin(), fragment.text.end(), '\n')) + 1;
    fragment.text += code + after;
    if (spec.dialect == Dialect::Glsl300Es) {
        fragment.text = glsl::translatedToEs(fragment.text);
        // A buffer may hold positions, or state in which errors would pile up.
        if (pass.usesMediump && !spec.isBuffer) {
            fragment.text = glsl::withMediump(fragment.text, precisionHintsFor(pass));
        }
    }
    return {
        {version + precisions + expandedTemplate(spec.onMeshes ? "image/mesh.vert" : "screen.vert", flags)},
        std::move(fragment)};
}

ShaderSources screenShaders(std::string_view name, glsl::Flags flags, Dialect dialect) {
    flags["ES"] = dialect == Dialect::Glsl300Es;
    const std::string text =
        glsl::withoutDeadCode(expandedTemplate(fmt::format("image/{}.frag", name), flags), {"main"});
    return {{versionLines(dialect) + expandedTemplate("screen.vert")},
            {versionLines(dialect) +
             (flags["ES"] ? glsl::renamed(text, {{"sampler2DRect", "sampler2D"}}) : text)}};
}

}  // namespace shadelab
