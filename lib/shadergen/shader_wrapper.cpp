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
    const std::string& text = pass.fragment.source->text;
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    const bool biases = choosesMipmaps(pass);
    glsl::TextEdits edits(text);
    std::vector<Call> open;
    for (std::size_t at = 1; at < tokens.size(); ++at) {
        const std::string_view symbol = tokens[at].text;
        if (symbol == "gl_FragCoord") {
            edits.replace(symbol, "shadelab_fragCoord()");
        } else if (symbol == "(") {
            open.push_back({pass.fragment.declared.contains(tokens[at - 1].text) ? "" : tokens[at - 1].text});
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

std::string inputValue(const ShaderVariable& varying, const UserSource& source) {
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

// A varying goes from the global of one stage to that of the next through a variable of this name.
std::string linkName(const ShaderVariable& varying) {
    return "shadelab_" + prefixedName(varying.name);
}

std::string linkDeclarations(const StageSource& vertex, const char* direction) {
    std::string text;
    for (const ShaderVariable& varying : vertex.passedOn) {
        text += fmt::format("{}{} {} {};\n", vertex.flat.contains(varying.name) ? "flat " : "", direction,
                            varying.type, linkName(varying));
    }
    return text;
}

// The statements that come before the user's code. `linked` are the varyings that a vertex stage of theirs
// writes.
std::string startOfStage(const StageSource& stage, std::span<const ShaderVariable> linked = {}) {
    std::string text = stage.startup.empty() ? "" : "   " + stage.startup + "\n";
    for (const ShaderVariable& input : stage.inputs) {
        text += std::ranges::count(linked, input.name, &ShaderVariable::name) > 0
                    ? fmt::format("    {} = {};\n", input.name, linkName(input))
                    : inputValue(input, *stage.source);
    }
    return text;
}

std::string callOfVertexStage(const StageSource& vertex) {
    std::string text = linkDeclarations(vertex, "out") + "\nvoid main() {\n" + startOfStage(vertex) +
                       "    shadelab_main();\n";
    for (const ShaderVariable& varying : vertex.passedOn) {
        text += fmt::format("    {} = {};\n", linkName(varying), varying.name);
    }
    return text + "}\n";
}

std::string callOfFragmentStage(const PassCode& pass) {
    const StageSource& shader = pass.fragment;
    const std::string text =
        (pass.vertex ? linkDeclarations(*pass.vertex, "in") : "") + "\nvec4 shadelab_shade() {\n" +
        (pass.vertex ? startOfStage(shader, pass.vertex->passedOn) : startOfStage(shader));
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
std::string packingFunctions(const StageSource& shader, Dialect dialect) {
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
    std::ranges::copy_if(pass.fragment.words, std::inserter(hints.large, hints.large.end()),
                         [](const std::string& word) { return meaningOfUniform(word).has_value(); });
    for (const BoundSampler& sampler : pass.samplers) {
        if (sampler.channel.kind == Channel::Kind::Buffer) {
            hints.large.insert(sampler.variable.name);
        }
    }
    return hints;
}

// The line of #version, and the default precisions, between which go any #extension lines.
std::pair<std::string, std::string> headerFor(const StageSource& stage, Dialect dialect) {
    const std::string lines = versionLines(stage.version.ends_with("es") ? Dialect::Glsl300Es : dialect);
    const std::size_t end = lines.find('\n') + 1;
    const bool keepsOwn = !stage.version.empty() && dialect != Dialect::Glsl300Es;
    return {keepsOwn ? "#version " + stage.version + "\n" : lines.substr(0, end), lines.substr(end)};
}

// `code` is the stage's text, followed by the lab's call of it.
ShaderStage wrapStage(const StageSource& stage, const std::string& code, const PassCode& pass,
                      const WrapperSpec& spec, const glsl::Flags& flags) {
    glsl::Names needed = glsl::wordsIn(code);
    std::erase_if(needed, [&](const std::string& word) { return stage.declared.contains(word); });
    const auto [version, precisions] = headerFor(stage, spec.dialect);
    std::string text =
        version + stage.source->extensions + packingFunctions(stage, spec.dialect) + precisions +
        glsl::withoutDeadCode(implicitUniforms() + '\n' + expandedTemplate("image/inputs", flags), needed);
    for (const BoundSampler& sampler : pass.samplers) {
        if (needed.contains(sampler.variable.name) &&
            std::ranges::count(kImplicitSamplers, sampler.variable.name) > 0) {
            text += fmt::format("uniform {} {};\n", sampler.variable.type, sampler.variable.name);
        }
    }
    text += '\n';
    const int firstUserLine = static_cast<int>(std::ranges::count(text, '\n')) + 1;
    text += code;
    text = spec.dialect == Dialect::Glsl300Es ? glsl::translatedToEs(text) : text;
    return {pass.renames.empty() ? text : glsl::renamed(text, pass.renames), stage.source, firstUserLine};
}

}  // namespace

bool takesDerivatives(const PassCode& pass) {
    return std::any_of(pass.fragment.words.begin(), pass.fragment.words.end(), [&](const std::string& word) {
        return isDerivative(word) || (kBiasedLookups.contains(word) && choosesMipmaps(pass));
    });
}

ShaderSources wrapShader(const PassCode& pass, const WrapperSpec& spec) {
    const StageSource& shader = pass.fragment;
    glsl::Flags flags = {
        {"BUFFER", spec.isBuffer}, {"LATTICE", spec.onLattice}, {"MESHES", spec.onMeshes},
        {"MOSAIC", spec.inMosaic}, {"RECORDS", spec.records},   {"VERTEX_COLORS", spec.hasVertexColors},
        {"VERTEX", false},         {"ALPHA", pass.keepsAlpha},  {"OPAQUE", pass.isOpaque}};
    const std::string code =
        spec.onLattice  ? withPixelDerivatives(pass)
        : spec.inMosaic ? glsl::renamed(shader.source->text, {{"gl_FragCoord", "shadelab_fragCoord()"}})
                        : shader.source->text;
    ShaderStage fragment =
        wrapStage(shader, code + callOfFragmentStage(pass) + expandedTemplate("image/main.frag", flags), pass,
                  spec, flags);
    // A buffer may hold positions, or state in which errors would pile up.
    if (spec.dialect == Dialect::Glsl300Es && pass.usesMediump && !spec.isBuffer) {
        fragment.text = glsl::withMediump(fragment.text, precisionHintsFor(pass));
    }
    if (pass.vertex) {
        flags["VERTEX"] = true;
        return {wrapStage(*pass.vertex, pass.vertex->source->text + callOfVertexStage(*pass.vertex), pass,
                          spec, flags),
                std::move(fragment)};
    }
    const auto [version, precisions] = headerFor(shader, spec.dialect);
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
