#include "language/stage_source.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "effect/inputs.hpp"
#include "language/text_edits.hpp"
#include "language/webgl_rules.hpp"

namespace shadelab {
namespace {

constexpr const char* kLegacyOutput = "shadelab_color";

/// Turns a shader's inputs and outputs into globals, and lists them. A uniform is found by its name, so it
/// loses any location or binding.
void takeInterface(const UserSource& source, const glsl::Program& program, glsl::Emitter& edits,
                   StageKind kind, StageSource& shader) {
    using Storage = glsl::Variable::Storage;
    static const glsl::Names qualifiers =
        glsl::wordsIn("in out attribute varying flat smooth noperspective centroid invariant");
    for (const glsl::Node* declaration : program.declarations) {
        const bool isDeclaration =
            declaration->kind == glsl::Node::Kind::Declaration && !declaration->children.empty();
        if (declaration->kind == glsl::Node::Kind::InterfaceBlock ||
            (isDeclaration && (*declaration)[0].text.starts_with("gl_"))) {
            throw InputError(
                faultAt(source.lineAt(program.offsetOf(declaration->first)),
                        "the lab supplies only plain uniforms and inputs, each declared by itself"));
        }
        if (declaration->kind == glsl::Node::Kind::Precision) {
            edits.eraseTokens(declaration->first, declaration->last + 1);
        }
        if (!isDeclaration || (*declaration)[0].variable->storage == Storage::Global) {
            continue;
        }
        bool isFirstLocation = false;
        bool inLayout = false;
        glsl::Names given;
        for (std::size_t token = declaration->first; token < (*declaration)[0].first; ++token) {
            const std::string_view word = program.tokens[token].text;
            given.emplace(word);
            isFirstLocation =
                isFirstLocation || (word == "location" && program.tokens[token + 2].text == "0");
            if (inLayout || word == "layout" || qualifiers.contains(word)) {
                edits.replaceToken(token, "");
            }
            inLayout = word == "layout" || (inLayout && word != ")");
        }
        for (const glsl::Node* declarator : declaration->children) {
            const ShaderVariable variable{std::string(declarator->text), glsl::typeName(declarator->type)};
            if (kind == StageKind::Vertex && (given.contains("out") || given.contains("varying"))) {
                shader.passedOn.push_back(variable);
                if (given.contains("flat")) {
                    shader.flat.insert(variable.name);
                }
            } else if (declarator->variable->storage == Storage::Input) {
                shader.inputs.push_back(variable);
            } else if (declarator->variable->storage == Storage::Output &&
                       (shader.output.name.empty() || isFirstLocation)) {
                shader.output = variable;
            }
        }
    }
}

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

// The shortest shaders make mainImage a macro, which the host's own call of it expands. The function that
// holds that call gets its name afterwards, in place of one as long, so that no token moves.
void defineMainImage(glsl::Preprocessor& preprocessor, const std::string& name,
                     const std::filesystem::path& file) {
    preprocessor.add(
        {name,
         "void labEntry0(out vec4 shadelab_out, vec2 shadelab_in) { mainImage(shadelab_out, shadelab_in); }"},
        file);
    preprocessor.source.text = glsl::renamed(preprocessor.source.text, {{"labEntry0", "mainImage"}});
}

}  // namespace

std::string fragmentPrelude() {
    std::string text = implicitUniforms();
    for (const std::string_view sampler : kImplicitSamplers) {
        text += fmt::format("uniform sampler2D {};\n", sampler);
    }
    return text;
}

std::unique_ptr<glsl::Preprocessor> preprocessFragment(std::span<const SourceText> texts,
                                                       const std::filesystem::path& file,
                                                       glsl::Defines predefined,
                                                       const glsl::Defines& overrides) {
    const bool hasMainImage = std::any_of(texts.begin(), texts.end(), [](const SourceText& text) {
        return glsl::wordsIn(text.text).contains("mainImage");
    });
    predefined.insert({{"HW_PERFORMANCE", "1"},
                       {"GL_FRAGMENT_PRECISION_HIGH", "1"},
                       {"GL_OES_standard_derivatives", "1"},
                       {"__FILE__", "0"},
                       {"__VERSION__", hasMainImage ? "300" : "120"}});
    if (hasMainImage) {
        predefined.emplace("GL_ES", "1");
    }
    auto preprocessor = std::make_unique<glsl::Preprocessor>(predefined, overrides);
    for (const SourceText& text : texts) {
        preprocessor->add(text, file);
    }
    if (preprocessor->defines("mainImage") &&
        !glsl::wordsIn(preprocessor->source.text).contains("mainImage")) {
        defineMainImage(*preprocessor, texts.back().name, file);
    }
    if (preprocessor->source.lines.empty()) {
        preprocessor->source.add("", texts.back().name, 1);
    }
    return preprocessor;
}

StageSource readStageSource(const glsl::Preprocessor& preprocessed, const std::string& name, StageKind kind) {
    UserSource source = preprocessed.source;
    StageSource shader{.version = source.laterVersion(),
                       .macros = preprocessed.overridable,
                       .includes = preprocessed.includes};
    const glsl::Names words = glsl::wordsIn(source.text);
    // A syntax error can hide a declaration, and the driver explains that best.
    shader.hasMain = glsl::namesDeclaredIn(source.text).contains("main") || !words.contains("mainImage");
    if (shader.hasMain && !words.contains("main")) {
        throw InputError(name + ": defines neither mainImage(out vec4, in vec2) nor main()");
    }
    if (shader.version.empty()) {
        source.text = glsl::withFreeNames(source.text, shader.hasMain && source.version < "130");
    }

    const std::shared_ptr<const glsl::Program> program = glsl::parseProgram(source.text, fragmentPrelude());
    source.fault = faultOf(*program, source);
    glsl::Emitter edits(*program);
    takeInterface(source, *program, edits, kind, shader);
    DeclaredUniforms uniforms = takeUniforms(source, *program, edits);
    shader.samplers = std::move(uniforms.samplers);
    shader.parameters = std::move(uniforms.parameters);
    for (Parameter& parameter : shader.parameters) {
        parameter.name = glsl::nameAsWritten(parameter.name);
    }
    shader.startup = glsl::zeroVariables(*program, edits);
    source.text = shader.hasMain ? withPlainOutput(edits.result()) : edits.result();
    if (shader.output.name.empty() || words.contains("gl_FragColor")) {
        shader.output = {kLegacyOutput, "vec4"};
    }
    shader.declared = glsl::namesDeclaredIn(source.text);
    shader.words = glsl::wordsIn(source.text);
    shader.source = std::make_shared<const UserSource>(std::move(source));
    return shader;
}

}  // namespace shadelab
