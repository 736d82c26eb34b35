#include "language/fragment_source.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "language/text_edits.hpp"
#include "language/webgl_rules.hpp"

namespace shadelab {
namespace {

constexpr const char* kLegacyOutput = "shadelab_color";

bool isPrecision(std::string_view word) {
    return word == "highp" || word == "mediump" || word == "lowp";
}

glsl::Names namesDeclaredIn(std::string_view text) {
    glsl::Names names;
    for (const glsl::Declaration& declaration : glsl::declarationsIn(text)) {
        names.insert(declaration.names.begin(), declaration.names.end());
    }
    return names;
}

/// Turns a shader's inputs and outputs into globals, and lists them and its samplers.
class InterfaceReader {
public:
    InterfaceReader(const UserSource& source, FragmentSource& shader)
        : source_(source), shader_(shader), edits_(source.text) {}

    std::string run() {
        for (const glsl::Declaration& declaration : glsl::declarationsIn(source_.text)) {
            read(declaration);
        }
        return edits_.result();
    }

private:
    void read(const glsl::Declaration& declaration) {
        static const glsl::Names qualifiers =
            glsl::wordsIn("in out varying uniform buffer flat smooth noperspective centroid invariant");
        const std::vector<glsl::Token>& tokens = declaration.tokens;
        if (tokens.front().text == "precision") {
            edits_.erase(tokens.front().text, tokens.back().text);
            return;
        }
        glsl::Names given;
        bool isFirstLocation = false;
        std::size_t at = 0;
        for (bool inLayout = false; at + 2 < tokens.size(); ++at) {
            const std::string_view word = tokens[at].text;
            if (!inLayout && word != "layout" && !qualifiers.contains(word) && !isPrecision(word)) {
                break;
            }
            isFirstLocation = isFirstLocation || (word == "location" && tokens[at + 2].text == "0");
            inLayout = word == "layout" || (inLayout && word != ")");
            given.emplace(word);
        }
        const bool isInput = given.contains("in") || given.contains("varying");
        const bool isUniform = given.contains("uniform") || given.contains("buffer");
        if (!isInput && !isUniform && !given.contains("out")) {
            return;
        }
        if (tokens[at + 1].text == "{" || tokens[at + 1].text.starts_with("gl_")) {
            throw InputError(
                faultAt(source_.lineOf(tokens[at].text),
                        "the lab supplies only plain uniforms and inputs, each declared by itself"));
        }
        for (const std::string_view name : declaration.names) {
            const ShaderVariable variable{std::string(name), std::string(tokens[at].text)};
            if (name == variable.type || qualifiers.contains(name)) {
                continue;
            }
            if (isInput) {
                shader_.varyings.push_back(variable);
            } else if (isUniform && variable.type.find("sampler") != std::string::npos) {
                shader_.samplers.push_back(variable);
            } else if (!isUniform && (shader_.output.name.empty() || isFirstLocation)) {
                shader_.output = variable;
            }
        }
        // A uniform is found by its name, so it needs no location or binding.
        const auto keyword = std::find_if(tokens.begin(), tokens.end(),
                                          [](const glsl::Token& token) { return token.text == "uniform"; });
        const std::string_view kept = keyword != tokens.end() ? keyword->text : tokens[at].text;
        edits_.erase(tokens.front().text, kept.substr(0, 0));
    }

    const UserSource& source_;
    FragmentSource& shader_;
    glsl::TextEdits edits_;
};

// gl_FragData[0] is another name for gl_FragColor.
std::string withPlainOutput(std::string_view text) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    glsl::TextEdits edits(text);
    for (std::size_t at = 0; at + 3 < tokens.size(); ++at) {
        if (tokens[at].text == "gl_FragData" && tokens[at + 2].text == "0") {
            edits.replace(tokens[at].text, kLegacyOutput);
            edits.erase(tokens[at + 1].text, tokens[at + 3].text);
        }
    }
    return glsl::renamed(edits.result(), {{"main", "shadelab_main"}, {"gl_FragColor", kLegacyOutput}});
}

void preprocess(glsl::UserPreprocessor& preprocessor, std::span<const SourceText> texts,
                const std::filesystem::path& file) {
    for (const SourceText& text : texts) {
        preprocessor.add(text.text, text.name, file);
    }
    // The shortest shaders make mainImage a macro, which Shadertoy's own call of it expands.
    if (preprocessor.defines("mainImage") && !glsl::wordsIn(preprocessor.source.text).contains("mainImage")) {
        preprocessor.add(
            "void shadelab_image(out vec4 shadelab_out, vec2 shadelab_in) { "
            "mainImage(shadelab_out, shadelab_in); }",
            texts.back().name, file);
        preprocessor.source.text = glsl::renamed(preprocessor.source.text, {{"shadelab_image", "mainImage"}});
    }
    if (preprocessor.source.lines.empty()) {
        preprocessor.source.add("", texts.back().name, 1);
    }
}

}  // namespace

FragmentSource readFragmentSource(std::span<const SourceText> texts, const std::filesystem::path& file,
                                  glsl::Defines predefined, const glsl::Defines& overrides) {
    const bool isShadertoy = std::any_of(texts.begin(), texts.end(), [](const SourceText& text) {
        return glsl::wordsIn(text.text).contains("mainImage");
    });
    predefined.insert({{"HW_PERFORMANCE", "1"},
                       {"GL_FRAGMENT_PRECISION_HIGH", "1"},
                       {"GL_OES_standard_derivatives", "1"},
                       {"__FILE__", "0"},
                       {"__VERSION__", isShadertoy ? "300" : "120"}});
    if (isShadertoy) {
        predefined.emplace("GL_ES", "1");
    }
    glsl::UserPreprocessor preprocessor(predefined, overrides);
    preprocess(preprocessor, texts, file);
    UserSource source = std::move(preprocessor.source);

    FragmentSource shader{.macros = preprocessor.overridable, .includes = preprocessor.includes};
    const glsl::Names declared = namesDeclaredIn(source.text);
    const glsl::Names words = glsl::wordsIn(source.text);
    // A syntax error can hide a declaration, and the driver explains that best.
    shader.hasMain = declared.contains("main") || !words.contains("mainImage");
    if (shader.hasMain && !words.contains("main")) {
        throw InputError(texts.back().name + ": defines neither mainImage(out vec4, in vec2) nor main()");
    }
    const double version = parseNumber(split(preprocessor.version, ' ').front()).value_or(0);
    if (version > (preprocessor.version.ends_with(" es") ? 300 : 330)) {
        shader.version =
            fmt::format("{}{}", version, preprocessor.version.ends_with(" es") ? " es" : " core");
    } else {
        source.text = glsl::withFreeNames(source.text, shader.hasMain && version < 130);
    }
    source.text = InterfaceReader(source, shader).run();
    if (shader.hasMain) {
        source.text = withPlainOutput(source.text);
    }
    if (shader.output.name.empty() || words.contains("gl_FragColor")) {
        shader.output = {kLegacyOutput, "vec4"};
    }
    shader.parameters = takeParameters(source, OtherUniforms::Kept);
    for (Parameter& parameter : shader.parameters) {
        parameter.uniform = parameter.name;
        parameter.name = glsl::nameAsWritten(parameter.name);
    }
    source.text = glsl::withZeroedVariables(source.text, shader.startup);
    shader.declared = namesDeclaredIn(source.text);
    shader.words = glsl::wordsIn(source.text);
    shader.source = std::make_shared<const UserSource>(std::move(source));
    return shader;
}

}  // namespace shadelab
