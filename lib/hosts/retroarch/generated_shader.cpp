#include "hosts/retroarch/generated_shader.hpp"

#include <fmt/core.h>

#include "core/ranges.hpp"
#include "core/text.hpp"
#include "hosts/retroarch/shader_text.hpp"
#include "language/glsl_text.hpp"

namespace shadelab::retroarch {
namespace {

bool isNotice(std::string_view comment) {
    const std::string lower = lowerAscii(comment);
    return std::ranges::any_of(
        std::initializer_list<const char*>{"copyright", "licen", "gpl", "public domain", "permission",
                                           "author", "(c)", "warrant"},
        [&](const char* word) { return lower.find(word) != std::string::npos; });
}

/// The comments before any code, and each later run of comments that may hold a licence.
std::string noticesIn(std::string_view text) {
    std::string notices;
    bool isAtTop = true;
    std::size_t end = 0;
    const auto takeGap = [&](std::size_t next) {
        const std::string_view comments = trim(text.substr(end, next - end));
        if (!comments.empty() && (isAtTop || isNotice(comments))) {
            notices.append(comments).append("\n\n");
        }
    };
    for (const glsl::Token& token : glsl::tokenize(text)) {
        const auto begin = static_cast<std::size_t>(token.text.data() - text.data());
        takeGap(begin);
        end = begin + token.text.size();
        isAtTop = isAtTop && token.inDirective;
    }
    takeGap(text.size());
    std::erase(notices, '\r');
    return notices;
}

/// The lines by which RetroArch and the compiler learn of the pass as a whole.
std::string directivesFor(const GeneratedPass& pass, std::string_view text, bool isSlang) {
    std::string lines;
    glsl::Names parameters;
    for (const std::string_view line : split(text, '\n')) {
        // GLSL's parameters reach every pass, and slang's only those that declare them.
        const std::optional<HostParameter> parameter = parameterIn(line);
        const bool isKept =
            parameter
                ? (pass.alias.empty() ||
                   (isSlang && findBy(pass.uniforms, parameter->name, &ShaderVariable::name) != nullptr)) &&
                      parameters.insert(parameter->name).second
                : pass.alias.empty() && (afterPragma(line, "name") || afterPragma(line, "format"));
        lines += isKept ? std::string(trim(line)) + '\n' : "";
    }
    if (pass.format != TargetFormat::Rgba8 && isSlang) {
        lines += fmt::format("#pragma format R{0}G{0}B{0}A{0}_SFLOAT\n", 2 * bytesPerTexel(pass.format));
    }
    return lines.empty() ? "" : lines + '\n';
}

std::string versionLineOf(std::string_view text) {
    const std::string code = glsl::withoutComments(text);
    for (const std::string_view line : split(code, '\n')) {
        if (trim(line).starts_with("#version")) {
            return std::string(trim(line)) + "\n\n";
        }
    }
    return "";
}

std::string glslShader(const GeneratedPass& pass) {
    const auto declarations = [&](const std::string& body) {
        const glsl::Names words = glsl::wordsIn(body);
        std::string text;
        for (const ShaderVariable& uniform : pass.uniforms) {
            text += words.contains(uniform.name) ? fmt::format("uniform {} {};\n", uniform.type, uniform.name)
                                                 : "";
        }
        for (const std::string& sampler : pass.samplers) {
            text += words.contains(sampler) ? fmt::format("uniform PRECISION sampler2D {};\n", sampler) : "";
        }
        for (const ShaderVariable& varying : pass.varyings) {
            text += fmt::format("VARYING {} {};\n", varying.type, varying.name);
        }
        return text;
    };
    return fmt::format(R"(#ifdef GL_ES
#ifdef GL_FRAGMENT_PRECISION_HIGH
#define PRECISION highp
#else
#define PRECISION mediump
#endif
precision PRECISION float;
precision PRECISION int;
#define {7} mediump
#define {0} true
#else
#define PRECISION
#define {7}
#define {0} false
#endif

#if defined(VERTEX)

#if __VERSION__ >= 130
#define ATTRIBUTE in
#define VARYING out
#else
#define ATTRIBUTE attribute
#define VARYING varying
#endif

ATTRIBUTE vec4 VertexCoord;
ATTRIBUTE vec2 LUTTexCoord;
uniform mat4 MVPMatrix;
{1}
void main() {{
    gl_Position = MVPMatrix * VertexCoord;
    vec2 {2} = LUTTexCoord;
{3}}}

#elif defined(FRAGMENT)

#if __VERSION__ >= 130
#define VARYING in
out vec4 {4};
#else
#define VARYING varying
#define texture texture2D
#define {4} gl_FragColor
#endif

{5}
void main() {{
{6}}}

#endif
)",
                       kIsGlslEsName, declarations(pass.vertexBody), kCornerName, pass.vertexBody, kColorName,
                       declarations(pass.fragmentBody), pass.fragmentBody, kMediumPrecisionName);
}

std::string slangShader(const GeneratedPass& pass) {
    std::string members;
    glsl::Renames renames = {{kMediumPrecisionName, "mediump"}};
    for (const ShaderVariable& uniform : pass.uniforms) {
        members += fmt::format("    {} {};\n", uniform.type, uniform.name);
        renames[uniform.name] = "global." + uniform.name;
    }
    const auto varyings = [&](const char* direction) {
        std::string text;
        for (std::size_t index = 0; index < pass.varyings.size(); ++index) {
            text += fmt::format("layout(location = {}) {} {} {};\n", index, direction,
                                pass.varyings[index].type, pass.varyings[index].name);
        }
        return text;
    };
    std::string samplers;
    for (std::size_t index = 0; index < pass.samplers.size(); ++index) {
        samplers += fmt::format("layout(set = 0, binding = {}) uniform sampler2D {};\n", index + 1,
                                pass.samplers[index]);
    }
    return fmt::format(R"(layout(std140, set = 0, binding = 0) uniform UBO {{
    mat4 MVP;
{}}} global;

#pragma stage vertex
layout(location = 0) in vec4 Position;
layout(location = 1) in vec2 {};
{}
void main() {{
    gl_Position = global.MVP * Position;
{}}}

#pragma stage fragment
{}layout(location = 0) out vec4 {};
{}
void main() {{
{}}}
)",
                       members, kCornerName, varyings("out"), glsl::renamed(pass.vertexBody, renames),
                       varyings("in"), kColorName, samplers, glsl::renamed(pass.fragmentBody, renames));
}

}  // namespace

std::string shaderFileFor(const GeneratedPass& pass, const EffectPass& original) {
    const std::string text =
        original.isVulkanGlsl ? withIncludedFiles(original.fragment) : original.fragment.text;
    return versionLineOf(text) + commentLines(pass.comment) + '\n' + noticesIn(text) +
           directivesFor(pass, text, original.isVulkanGlsl) +
           (original.isVulkanGlsl ? slangShader(pass) : glslShader(pass));
}

}  // namespace shadelab::retroarch
