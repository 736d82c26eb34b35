#include "language/stage_source.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "effect/inputs.hpp"
#include "language/interface_blocks.hpp"
#include "language/later_glsl.hpp"
#include "language/text_edits.hpp"
#include "language/webgl_rules.hpp"

namespace shadelab {
namespace {

constexpr const char* kLegacyOutput = "shadelab_color";
constexpr std::size_t kMostOutputs = 4;

/// Turns a shader's inputs and outputs into globals, and lists them. A uniform is found by its name, so it
/// loses any location or binding.
void takeInterface(const UserSource& source, const glsl::Program& program, glsl::Emitter& edits,
                   StageKind kind, bool keepsPrecisions, StageSource& shader) {
    using Storage = glsl::Variable::Storage;
    static const glsl::Names qualifiers =
        glsl::wordsIn("in out attribute varying flat smooth noperspective centroid sample invariant");
    for (const glsl::Node* declaration : program.declarations) {
        const bool isDeclaration =
            declaration->kind == glsl::Node::Kind::Declaration && !declaration->children.empty();
        if (declaration->kind == glsl::Node::Kind::InterfaceBlock) {
            throw InputError(
                faultAt(source.lineAt(program.offsetOf(declaration->first)),
                        "the lab supplies only plain uniforms and inputs, each declared by itself"));
        }
        if (declaration->kind == glsl::Node::Kind::Precision && !keepsPrecisions) {
            edits.eraseTokens(declaration->first, declaration->last + 1);
        }
        if (!isDeclaration || (*declaration)[0].variable->storage == Storage::Global) {
            continue;
        }
        if ((*declaration)[0].text.starts_with("gl_")) {
            for (std::size_t token = declaration->first; token < declaration->last; ++token) {
                shader.hasOriginAtTop =
                    shader.hasOriginAtTop || program.tokens[token].text == "origin_upper_left";
            }
            edits.eraseTokens(declaration->first, declaration->last + 1);
            continue;
        }
        std::size_t location = shader.outputs.size();
        bool inLayout = false;
        glsl::Names given;
        for (std::size_t token = declaration->first; token < (*declaration)[0].first; ++token) {
            const std::string_view word = program.tokens[token].text;
            given.emplace(word);
            if (word == "location") {
                location = static_cast<std::size_t>(
                    std::clamp(parseNumber(program.tokens[token + 2].text).value_or(0), 0.0, 1e3));
            }
            if (inLayout || word == "layout" || qualifiers.contains(word)) {
                edits.replaceToken(token, "");
            }
            inLayout = word == "layout" || (inLayout && word != ")");
        }
        for (const glsl::Node* declarator : declaration->children) {
            const ShaderVariable variable{std::string(declarator->text), glsl::typeName(declarator->type),
                                          given.contains("location") && declaration->children.size() == 1
                                              ? std::optional(static_cast<int>(location))
                                              : std::nullopt};
            if (kind == StageKind::Vertex && (given.contains("out") || given.contains("varying"))) {
                shader.passedOn.push_back(variable);
                if (given.contains("flat") || given.contains("noperspective")) {
                    shader.interpolations[variable.name] = given.contains("flat") ? "flat" : "noperspective";
                }
            } else if (declarator->variable->storage == Storage::Input) {
                shader.inputs.push_back(variable);
            } else if (declarator->variable->storage == Storage::Output && location < kMostOutputs) {
                shader.outputs.resize(std::max(shader.outputs.size(), location + 1));
                shader.outputs[location++] = variable;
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

// Shadertoy's iCh0 to iCh3 hold what its other uniforms do.
std::string withoutChannelStructs(std::string_view text) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    glsl::TextEdits edits(text);
    for (std::size_t at = 0; at + 2 < tokens.size(); ++at) {
        const std::string_view word = tokens[at].text;
        const std::string_view member = tokens[at + 2].text;
        if (word.size() == 4 && word >= "iCh0" && word <= "iCh3" && tokens[at + 1].text == ".") {
            edits.erase(word, tokens[at + 1].text);
            edits.replace(member, member == "sampler"  ? fmt::format("iChannel{}", word.back())
                                  : member == "size"   ? fmt::format("iChannelResolution[{}]", word.back())
                                  : member == "time"   ? fmt::format("iChannelTime[{}]", word.back())
                                  : member == "loaded" ? "1"
                                                       : fmt::format("{}.{}", word, member));
        }
    }
    return edits.result();
}

/// Parses the source, after declaring in its first line what it uses of hostDeclarations().
std::shared_ptr<const glsl::Program> parseWithHostDeclarations(UserSource& source, StageKind kind) {
    const std::shared_ptr<const glsl::Program> program = glsl::parseProgram(source.text, stagePrelude(kind));
    glsl::Names undeclared;
    for (const glsl::Node* node : program->nodes) {
        if (node->kind == glsl::Node::Kind::Name && node->variable->token < program->firstToken) {
            undeclared.emplace(node->text);
        }
    }
    std::string declarations;
    for (const std::string_view declaration : hostDeclarations(kind == StageKind::Vertex)) {
        declarations += undeclared.contains(glsl::tokenize(declaration).at(2).text)
                            ? fmt::format("{}; ", declaration)
                            : "";
    }
    source.text.insert(0, declarations);
    return declarations.empty() ? program : glsl::parseProgram(source.text, stagePrelude(kind));
}

glsl::Names namesReached(const glsl::Program& program, const glsl::Function& entry) {
    glsl::Names names;
    std::set<const glsl::Function*> reached = {&entry};
    std::vector<const glsl::Node*> open = {entry.definition};
    std::ranges::copy_if(program.declarations, std::back_inserter(open),
                         [](const glsl::Node* node) { return node->kind == glsl::Node::Kind::Declaration; });
    while (!open.empty()) {
        const glsl::Node& whole = *open.back();
        open.pop_back();
        for (const glsl::Node* node : program.subtree(whole)) {
            using Storage = glsl::Variable::Storage;
            if (node->kind == glsl::Node::Kind::Member) {
                names.insert('.' + std::string(node->text));
            } else if (node->kind == glsl::Node::Kind::Name && node->variable->storage != Storage::Local &&
                       node->variable->storage != Storage::Parameter) {
                names.emplace(node->text);
            } else if (glsl::callsUsersFunction(*node) && reached.insert(node->function).second) {
                open.push_back(node->function->definition);
            }
        }
    }
    return names;
}

/// A global's initializer runs before the inputs are set. So from the first that may read one, they run
/// again.
std::string initializersAfterInputs(const glsl::Program& program) {
    using Storage = glsl::Variable::Storage;
    const auto mayReadInput = [](const glsl::Node* node) {
        return (node->kind == glsl::Node::Kind::Name && node->variable->storage == Storage::Input &&
                !node->text.starts_with("gl_")) ||
               glsl::callsUsersFunction(*node);
    };
    std::string statements;
    for (const glsl::Node* declaration : program.declarations) {
        if (declaration->kind != glsl::Node::Kind::Declaration) {
            continue;
        }
        for (const glsl::Node* declarator : declaration->children) {
            if (declarator->children.empty() || declarator->variable->storage != Storage::Global ||
                declarator->variable->isConst) {
                continue;
            }
            const glsl::Node& value = *declarator->children.back();
            if (program.tokens[value.first].text != "{" &&
                (!statements.empty() || std::ranges::any_of(program.subtree(value), mayReadInput))) {
                statements += fmt::format("    {} =", declarator->text);
                for (std::size_t token = value.first; token <= value.last; ++token) {
                    statements.append(" ").append(program.tokens[token].text);
                }
                statements += ";\n";
            }
        }
    }
    return statements;
}

/// For code that cannot be parsed, in which anything may be used.
glsl::Names namesMentioned(std::string_view text) {
    glsl::Names names = glsl::wordsIn(text);
    for (const std::string& member : glsl::membersIn(text)) {
        names.insert('.' + member);
    }
    return names;
}

}  // namespace

bool StageSource::reads(std::string_view name) const {
    const std::size_t dot = name.rfind('.');
    return used.contains(rootOfUniform(name)) &&
           (dot == std::string_view::npos || used.contains(name.substr(dot, name.find('[', dot) - dot)));
}

std::string StageSource::nameOf(const ShaderVariable& input) const {
    const auto inBlock = written.find(input.name);
    return inBlock != written.end() ? inBlock->second : glsl::nameAsWritten(input.name);
}

std::string stagePrelude(StageKind kind) {
    std::string text = implicitUniforms();
    for (const std::string_view sampler : kImplicitSamplers) {
        text += fmt::format("uniform sampler2D {};\n", sampler);
    }
    for (const std::string_view declaration : hostDeclarations(kind == StageKind::Vertex)) {
        text += fmt::format("{};\n", declaration);
    }
    return text +
           "uniform struct { sampler2D sampler; vec3 size; float time; int loaded; } iCh0, iCh1, iCh2, "
           "iCh3;\n"
           "void st_assert(bool holds); void st_assert(bool holds, int color);\n";
}

std::unique_ptr<glsl::Preprocessor> preprocessStage(const Effect& effect, std::size_t pass, StageKind kind,
                                                    const glsl::Defines& overrides, int firstText) {
    const EffectPass& own = effect.passes[pass];
    std::vector<const CodeText*> texts;
    if (kind == StageKind::Fragment) {
        std::ranges::transform(own.preludes, std::back_inserter(texts),
                               [](const CodeText& text) { return &text; });
        if (!effect.common.text.empty() && !own.isBuiltIn) {
            texts.push_back(&effect.common);
        }
    }
    texts.push_back(kind == StageKind::Vertex ? &own.vertex : &own.fragment);

    const bool hasMainImage =
        own.role == EffectPass::Role::Cube || std::ranges::any_of(texts, [&](const CodeText* text) {
            return !own.isOfPreset && glsl::wordsIn(text->text).contains("mainImage");
        });
    glsl::Defines predefined = own.defines;
    predefined.insert({{"HW_PERFORMANCE", "1"},
                       {"GL_FRAGMENT_PRECISION_HIGH", "1"},
                       {"GL_OES_standard_derivatives", "1"},
                       {"__FILE__", "0"},
                       {"__VERSION__", hasMainImage ? "300" : "120"}});
    if (hasMainImage || own.isForGlslEs) {
        predefined.emplace("GL_ES", "1");
    }
    if (own.isOfPreset && !own.isVulkanGlsl) {
        predefined.emplace(kind == StageKind::Vertex ? "VERTEX" : "FRAGMENT", "");
    }
    auto preprocessor = std::make_unique<glsl::Preprocessor>(predefined, overrides);
    preprocessor->hostDirectives = effect.directives;
    preprocessor->stage = !own.isVulkanGlsl ? "" : kind == StageKind::Vertex ? "vertex" : "fragment";
    const std::vector<const CodeText*> editable = editableTextsOf(effect);
    for (const CodeText* text : texts) {
        const auto place = std::ranges::find(editable, text);
        preprocessor->add(
            {text->name, text->text,
             place == editable.end() ? -1 : firstText + static_cast<int>(place - editable.begin())},
            text->file.empty() ? pathFromUtf8(effect.name) : text->file);
    }
    if (preprocessor->defines("mainImage") && own.role != EffectPass::Role::Cube &&
        !glsl::wordsIn(preprocessor->source.text).contains("mainImage")) {
        defineMainImage(*preprocessor, texts.back()->name, pathFromUtf8(effect.name));
    }
    if (preprocessor->source.lines.empty()) {
        preprocessor->source.add("", texts.back()->name, 1);
    }
    return preprocessor;
}

const char* entryPointOf(const EffectPass& pass, StageKind kind, bool declaresMain) {
    return declaresMain || kind == StageKind::Vertex ? "main"
           : pass.role == EffectPass::Role::Cube     ? "mainCubemap"
                                                     : "mainImage";
}

StageSource readStageSource(const glsl::Preprocessor& preprocessed, const EffectPass& pass, StageKind kind) {
    UserSource source = preprocessed.source;
    StageSource shader{.version = source.laterVersion(),
                       .macros = preprocessed.overridable,
                       .includes = preprocessed.includes};
    const glsl::Names words = glsl::wordsIn(source.text);
    const glsl::Names declared = glsl::namesDeclaredIn(source.text);
    // A syntax error can hide a declaration, and the driver explains that best.
    shader.hasMain = declared.contains("main") || kind == StageKind::Vertex ||
                     !words.contains(entryPointOf(pass, kind, false));
    if (shader.hasMain && !words.contains("main")) {
        throw InputError(kind == StageKind::Vertex ? pass.vertex.name + ": defines no main()"
                         : pass.role == EffectPass::Role::Cube
                             ? pass.fragment.name + ": defines no mainCubemap()"
                             : pass.fragment.name +
                                   ": defines neither mainImage(out vec4, in vec2) nor main()");
    }
    shader.written = glsl::flattenInterfaceBlocks(source, pass.isVulkanGlsl);
    if (shader.version.empty() || pass.isVulkanGlsl) {
        source.text = glsl::withFreeNames(source.text, shader.hasMain && source.version < "130");
    }
    if (!shader.hasMain && !declared.contains("iCh0")) {
        source.text = withoutChannelStructs(source.text);
    }

    const std::shared_ptr<const glsl::Program> program = parseWithHostDeclarations(source, kind);
    source.fault = faultOf(*program, source);
    const glsl::Function* entry = program->findFunction(entryPointOf(pass, kind, shader.hasMain));
    shader.used =
        program->fault || entry == nullptr ? namesMentioned(source.text) : namesReached(*program, *entry);
    // Ghostty compiles a file that names no version as GLSL 4.30.
    shader.version = source.version.empty() && glsl::needsLaterGlsl(*program) ? "430 core" : shader.version;
    glsl::Emitter edits(*program);
    glsl::lowerInitializerLists(*program, edits);
    takeInterface(source, *program, edits, kind, pass.isForGlslEs, shader);
    DeclaredUniforms uniforms = takeUniforms(source, *program, edits);
    shader.samplers = std::move(uniforms.samplers);
    shader.parameters = std::move(uniforms.parameters);
    for (Parameter& parameter : shader.parameters) {
        const auto member = shader.written.find(parameter.name);
        parameter.name = member != shader.written.end() ? member->second.substr(member->second.find('.') + 1)
                                                        : glsl::nameAsWritten(parameter.name);
    }
    shader.startup = glsl::zeroVariables(*program, edits);
    shader.afterInputs = shader.inputs.empty() || program->fault ? "" : initializersAfterInputs(*program);
    source.text = shader.hasMain ? withPlainOutput(edits.result()) : edits.result();
    while (!shader.outputs.empty() && shader.outputs.front().name.empty()) {
        shader.outputs.erase(shader.outputs.begin());
    }
    if (shader.outputs.empty() || words.contains("gl_FragColor")) {
        shader.outputs = {{kLegacyOutput, "vec4"}};
    }
    shader.declared = glsl::namesDeclaredIn(source.text);
    shader.words = glsl::wordsIn(source.text);
    shader.source = std::make_shared<const UserSource>(std::move(source));
    return shader;
}

}  // namespace shadelab
