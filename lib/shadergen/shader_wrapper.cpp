#include "shadergen/shader_wrapper.hpp"

#include <fmt/core.h>

#include "core/embedded.hpp"
#include "core/ranges.hpp"
#include "effect/inputs.hpp"
#include "language/dead_code.hpp"
#include "language/es/mediump.hpp"
#include "language/es/translation.hpp"
#include "language/preprocessor.hpp"
#include "language/text_edits.hpp"
#include "language/webgl_rules.hpp"
#include "shadergen/assembler.hpp"
#include "shadergen/host_values.hpp"

namespace shadelab {
namespace {

constexpr std::string_view kTemplates = "lib/shadergen/templates/";

// The look-ups that choose a mipmap themselves, and how many arguments come before their bias.
const std::map<std::string_view, int> kBiasedLookups = {
    {"texture", 2}, {"textureProj", 2}, {"textureOffset", 3}, {"textureProjOffset", 3}};

bool isDerivative(std::string_view word) {
    return word.starts_with("dFd") || word.starts_with("fwidth");
}

bool choosesMipmaps(const PassCode& pass) {
    return std::any_of(pass.samplers.begin(), pass.samplers.end(), [](const BoundSampler& sampler) {
        const Channel& channel = sampler.channel;
        return channel.filter.value_or(channel.kind == Channel::Kind::Scene
                                           ? Channel::Filter::Linear
                                           : Channel::Filter::Mipmap) == Channel::Filter::Mipmap &&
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

std::string inputValue(const ShaderVariable& input, const PassCode& pass) {
    static const std::map<Meaning, const char*> functions = {{Meaning::Position, "position"},
                                                             {Meaning::Normal, "normal"},
                                                             {Meaning::Color, "vertexColor"},
                                                             {Meaning::Uv, "uv"},
                                                             {Meaning::SecondUv, "secondUv"},
                                                             {Meaning::Tangent, "tangent"},
                                                             {Meaning::Bitangent, "bitangent"},
                                                             {Meaning::TangentFrame, "tangentFrame"},
                                                             {Meaning::ShadowPosition, "shadowPosition"}};
    if (const auto given = pass.hostAttributes.find(input.name); given != pass.hostAttributes.end()) {
        return fmt::format("    {} = {}({});\n", input.name, input.type,
                           hostAttributeValue(input.name, given->second));
    }
    const auto meaning = pass.attributes.find(input.name);
    return meaning == pass.attributes.end() ? ""
                                            : fmt::format("    {} = {}(shadelab_{}());\n", input.name,
                                                          input.type, functions.at(meaning->second));
}

std::string asColor(const ShaderVariable& output) {
    const std::string& type = output.type;
    return fmt::format("vec4({}{})", output.name,
                       type.ends_with('4')   ? ""
                       : type.ends_with('3') ? ", 1.0"
                       : type.ends_with('2') ? ", 0.0, 1.0"
                                             : ", 0.0, 0.0, 1.0");
}

// A varying goes from the global of one stage to that of the next through a variable of this name.
std::string linkName(const ShaderVariable& varying) {
    return "shadelab_" + prefixedName(varying.name);
}

std::string linkDeclarations(const StageSource& vertex, const char* direction) {
    std::string text;
    for (const ShaderVariable& varying : vertex.passedOn) {
        const auto interpolation = vertex.interpolations.find(varying.name);
        text += fmt::format("{}{} {} {};\n",
                            interpolation != vertex.interpolations.end() ? interpolation->second + ' ' : "",
                            direction, varying.type, linkName(varying));
    }
    return text + (vertex.declared.contains("shadelab_record")
                       ? fmt::format("flat {} vec4 shadelab_vertexRecord;\n", direction)
                       : "");
}

// The statements that come before the user's code.
std::string startOfStage(const StageSource& stage, const PassCode& pass) {
    const bool isLinked = pass.vertex && &stage == &pass.fragment;
    std::string text = stage.startup.empty() ? "" : "   " + stage.startup + "\n";
    for (const ShaderVariable& input : stage.inputs) {
        if (!isLinked) {
            text += inputValue(input, pass);
        } else if (const ShaderVariable* link = pass.linkOf(input);
                   link != nullptr && stage.reads(input.name)) {
            // By location, a vector may be read as a shorter one.
            text +=
                fmt::format("    {} = {};\n", input.name,
                            link->type == input.type ? linkName(*link)
                                                     : fmt::format("{}({})", input.type, linkName(*link)));
        }
    }
    return text + stage.afterInputs;
}

// The lab's own code does not take on the default precisions that the user's has set.
std::string afterUsersCode(const PassCode& pass) {
    return pass.isForGlslEs && pass.mentions("precision") ? "precision highp float; precision highp int;\n"
                                                          : "";
}

std::string callOfVertexStage(const StageSource& vertex, const PassCode& pass) {
    std::string text = afterUsersCode(pass) + hostAttributeUniforms(pass) + linkDeclarations(vertex, "out") +
                       "\nvoid main() {\n" + startOfStage(vertex, pass) + "    shadelab_main();\n";
    for (const ShaderVariable& varying : vertex.passedOn) {
        // What a preset leaves unwritten is left to the driver, as RetroArch leaves it.
        if (pass.hostAttributes.empty() || vertex.reads(varying.name)) {
            text += fmt::format("    {} = {};\n", linkName(varying), varying.name);
        }
    }
    return text + (vertex.declared.contains("shadelab_record")
                       ? "    shadelab_vertexRecord = shadelab_record;\n}\n"
                       : "}\n");
}

std::string callOfFragmentStage(const PassCode& pass, const WrapperSpec& spec) {
    const StageSource& shader = pass.fragment;
    std::string declarations = pass.vertex ? linkDeclarations(*pass.vertex, "in") : "";
    std::string body = startOfStage(shader, pass);
    body += shader.hasMain ? "    shadelab_main();\n"
            : pass.drawing == Drawing::Cube
                ? "    mainCubemap(shadelab_color, shadelab_fragCoord().xy, vec3(0.0), shadelab_ray());\n"
                : "    mainImage(shadelab_color, shadelab_fragCoord().xy);\n";
    for (std::size_t location = 1; location < static_cast<std::size_t>(spec.outputs); ++location) {
        const bool isWritten = location < shader.outputs.size() && !shader.outputs[location].name.empty();
        declarations += fmt::format("layout(location = {0}) out vec4 shadelab_output{0};\n", location);
        body += fmt::format("    shadelab_output{} = {};\n", location,
                            isWritten ? asColor(shader.outputs[location]) : "vec4(0.0)");
    }
    return afterUsersCode(pass) +
           fmt::format("{}\nvec4 shadelab_shade() {{\n{}    return {};\n}}\n", declarations, body,
                       shader.hasMain ? asColor(shader.outputs.front()) : "shadelab_color");
}

// The site stops at a failed assertion only in its debugging mode.
std::string assertions(const StageSource& shader) {
    return shader.words.contains("st_assert") && !shader.declared.contains("st_assert")
               ? "void st_assert(bool holds) {}\nvoid st_assert(bool holds, int color) {}\n"
               : "";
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
    for (const PassParameter& bound : pass.parameters) {
        if (bound.source) {
            hints.large.emplace(rootOfUniform(bound.parameter.uniform));
        }
    }
    for (const BoundSampler& sampler : pass.samplers) {
        if (sampler.channel.kind == Channel::Kind::Buffer || sampler.channel.kind == Channel::Kind::Scene) {
            hints.large.insert(sampler.variable.name);
        }
    }
    return hints;
}

// The line of #version, and the default precisions, between which go any #extension lines.
std::pair<std::string, std::string> headerFor(const StageSource& stage, Dialect dialect) {
    const bool isEs = stage.version.ends_with("es") || dialect == Dialect::Glsl300Es;
    std::string lines = versionLines(isEs ? Dialect::Glsl300Es : dialect);
    // GLSL ES has no default precision for the rarer samplers either.
    for (const ShaderVariable& sampler : stage.samplers) {
        const std::string line = fmt::format("precision highp {};\n", sampler.type);
        lines += isEs && lines.find(line) == std::string::npos ? line : "";
    }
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
    text += assertions(stage) + '\n';
    const int firstUserLine = static_cast<int>(std::ranges::count(text, '\n')) + 1;
    text += code;
    if (spec.dialect == Dialect::Glsl300Es) {
        text = glsl::translatedToEs(text);
        // A uniform must have the same precision in both stages.
        if (pass.vertex) {
            text = glsl::withHighpUniforms(text,
                                           (&stage == &pass.fragment ? *pass.vertex : pass.fragment).words);
        }
    }
    return {pass.renames.empty() ? text : glsl::renamed(text, pass.renames), stage.source, firstUserLine};
}

}  // namespace

std::string expandedTemplate(std::string_view name, const glsl::Flags& flags) {
    return glsl::Preprocessor(flags).include(fmt::format("{}{}.glsl", kTemplates, name));
}

bool takesDerivatives(const PassCode& pass) {
    return std::any_of(pass.fragment.words.begin(), pass.fragment.words.end(), [&](const std::string& word) {
        return isDerivative(word) || (kBiasedLookups.contains(word) && choosesMipmaps(pass));
    });
}

ShaderSources wrapShader(const PassCode& pass, const WrapperSpec& spec) {
    const StageSource& shader = pass.fragment;
    const bool onMeshes = spec.surface != nullptr;
    glsl::Flags flags = {{"BUFFER", spec.isBuffer},
                         {"CLAMPS", spec.clamps},
                         {"LATTICE", spec.onLattice},
                         {"MESHES", onMeshes},
                         {"MOSAIC", spec.inMosaic},
                         {"FLIPS_Y", pass.flipsY},
                         {"RECORDS", spec.recordLayers > 0},
                         {"MORE_RECORDS", spec.recordLayers > 1},
                         {"BACKDROP", pass.drawing == Drawing::Backdrop},
                         {"VERTEX_RECORDS", pass.vertex && pass.vertex->declared.contains("shadelab_record")},
                         {"VERTEX_COLORS", onMeshes && spec.surface->vertexColors},
                         {"HAS_UVS", onMeshes && spec.surface->hasUvs},
                         {"SECOND_UV", pass.takes(Meaning::SecondUv)},
                         {"TANGENTS", pass.takes(Meaning::Tangent) || pass.takes(Meaning::Bitangent) ||
                                          pass.takes(Meaning::TangentFrame)},
                         {"VERTEX", false},
                         {"ALPHA", pass.keepsAlpha},
                         {"OPAQUE", pass.isOpaque}};
    std::string code = spec.onLattice ? withPixelDerivatives(pass)
                       : spec.inMosaic || pass.flipsY
                           ? glsl::renamed(shader.source->text, {{"gl_FragCoord", "shadelab_fragCoord()"}})
                           : shader.source->text;
    code = pass.flipsY ? glsl::renamed(code, {{"dFdy", " -dFdy"}}) : code;
    ShaderStage fragment =
        wrapStage(shader, code + callOfFragmentStage(pass, spec) + expandedTemplate("image/main.frag", flags),
                  pass, spec, flags);
    // A buffer may hold positions, or state in which errors would pile up.
    if (pass.usesMediump && !spec.isBuffer) {
        fragment.text = glsl::withMediump(fragment.text, precisionHintsFor(pass));
    }
    if (pass.vertex) {
        flags["VERTEX"] = true;
        return {wrapStage(*pass.vertex, pass.vertex->source->text + callOfVertexStage(*pass.vertex, pass),
                          pass, spec, flags),
                std::move(fragment)};
    }
    const auto [version, precisions] = headerFor(shader, spec.dialect);
    return {{version + precisions +
             (onMeshes ? glsl::withoutDeadCode(expandedTemplate("image/mesh.vert", flags), {"main"})
                       : expandedTemplate("screen.vert"))},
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
