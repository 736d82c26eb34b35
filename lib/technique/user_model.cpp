#include "technique/user_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/foreign_formats.hpp"
#include "io/files.hpp"
#include "language/glsl_text.hpp"
#include "language/later_glsl.hpp"
#include "language/uniforms.hpp"
#include "technique/brdf_file.hpp"
#include "technique/merl_file.hpp"

namespace shadelab {
namespace {

// A released model may have a D_GGX of its own, which must not capture the calls of an included one.
constexpr std::string_view kShieldPrefix = "shielded_";

glsl::Renames microfacetTerms(std::string_view from, std::string_view to) {
    glsl::Renames renames;
    for (const std::string& name : glsl::namesDeclaredIn(*embeddedFile("glsl/core/microfacet.glsl"))) {
        renames[std::string(from) + name] = std::string(to) + name;
    }
    return renames;
}

// With `withEntryPoints`, including a built-in model also makes it the user's reflectance().
std::unique_ptr<glsl::Preprocessor> gatherCode(std::string_view text, const std::filesystem::path& path,
                                               bool withEntryPoints) {
    const auto preprocessor = std::make_shared<glsl::Preprocessor>(libraryPreprocessor());
    libraryInScope(*preprocessor);
    auto code = std::make_unique<glsl::Preprocessor>(
        glsl::Defines{{"__VERSION__", "330"}, {"__FILE__", "0"}, {"GL_core_profile", "1"}}, glsl::Defines(),
        [=](const std::string& file) {
            std::string included = preprocessor->include(file);
            for (const Model& model : builtInModels()) {
                included += withEntryPoints && file == "glsl/models/" + model.name + ".glsl"
                                ? entryPointsOf(model, true)
                                : "";
            }
            return glsl::renamed(included, microfacetTerms("", kShieldPrefix));
        });
    if (extensionOf(path) == ".brdf") {
        addBrdfFile(*code, text, path);
    } else {
        code->add({toUtf8(path), text, 0}, path);
    }
    return code;
}

// A call of GLSL's function, or the library's, stays one though the user has an overload of that name.
void shieldOthersCalls(const glsl::Program& program, const glsl::Names& owned, glsl::Emitter& edits,
                       glsl::Renames& renames) {
    for (const glsl::Node* node : program.nodes) {
        const bool callsOthers =
            node->kind == glsl::Node::Kind::Call && node->function->origin != glsl::Function::Origin::User;
        if (callsOthers && node->first >= program.firstToken && owned.contains(node->text)) {
            const std::string shielded = std::string(kShieldPrefix).append(node->text);
            edits.replaceToken(node->first, shielded);
            renames[shielded] = node->text;
        }
    }
}

}  // namespace

glsl::Preprocessor libraryPreprocessor(glsl::Flags flags) {
    glsl::Preprocessor preprocessor(std::move(flags));
    for (const char* name :
         {"specularPower", "quantize", "cosineK", "fakeHighlight", "fastFakeHighlight", "readPowerTable",
          "readNormalCube", "readEnvironment", "ggxDistribution", "ggxVisibility", "ggxFresnel"}) {
        preprocessor.define({{name, name}});
    }
    return preprocessor;
}

std::string libraryInScope(glsl::Preprocessor& preprocessor) {
    std::string text;
    for (const char* name : {"core/math", "precision/fixed", "core/surface", "core/microfacet", "core/light",
                             "core/debug", "power/exact", "formula/corrected", "formula/ggx-terms"}) {
        text += '\n' + preprocessor.include(fmt::format("glsl/{}.glsl", name));
    }
    return text;
}

Model shaderModel(std::string_view name, const std::shared_ptr<const Effect>& effect) {
    return {.name = std::string(name),
            .help = effect ? "Your own fragment shader." : "The scene's own image shader.",
            .unlit = true,
            .kind = WholeShader{effect},
            .files = effect ? effect->files : std::vector<std::filesystem::path>()};
}

bool isBrdfFile(const std::filesystem::path& path) {
    return extensionOf(path) == ".brdf" || extensionOf(path) == ".binary";
}

bool isWholeShader(const std::filesystem::path& path) {
    if (extensionOf(path) != ".glsl") {
        return !isBrdfFile(path);
    }
    const std::string text = readShaderText(path);
    refuseForeignFormat({toUtf8(path), text});
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    bool hasMain = false;
    for (std::size_t i = 0; i + 3 < tokens.size(); ++i) {
        if (tokens[i].text == "reflectance" &&
            (tokens[i + 2].text == "Surface" || tokens[i + 3].text == "Surface")) {
            return false;
        }
        hasMain = hasMain ||
                  ((tokens[i].text == "main" || tokens[i].text == "mainImage") && tokens[i + 1].text == "(");
    }
    return hasMain;
}

std::string modelPrelude() {
    glsl::Preprocessor preprocessor = libraryPreprocessor();
    const std::string library = libraryInScope(preprocessor);
    // The microfacet terms come a second time, under their shielded names.
    preprocessor.expand("#undef SHADELAB_CORE_MICROFACET");
    const std::string terms = preprocessor.include("glsl/core/microfacet.glsl");
    // The points of selection are functions only once the technique has chosen them.
    return "const int cosineK = 3; float quantize(float x); vec3 quantize(vec3 x); float "
           "readPowerTable(float t);"
           "float ggxDistribution(float a, float b); float ggxVisibility(float a, float b, float c, float "
           "d); vec3 ggxFresnel(vec3 a, float b);"
           "vec3 readNormalCube(vec3 v); float specularPower(float t, float n) { return pow(t, n); }"
           "float fakeHighlight(float a, float b, float c); float fastFakeHighlight(float a, float b, float "
           "c, float d);" +
           library + glsl::renamed(terms, microfacetTerms("", kShieldPrefix));
}

std::unique_ptr<glsl::Preprocessor> preprocessModel(std::string_view text,
                                                    const std::filesystem::path& path) {
    std::unique_ptr<glsl::Preprocessor> code = gatherCode(text, path, false);
    // The code leaves reflectance() to an included model if it has none, or renames that one with a macro.
    if (!glsl::wordsIn(code->source.text).contains("reflectance") ||
        code->overridable.contains("reflectance")) {
        code = gatherCode(text, path, true);
    }
    if (extensionOf(path) != ".brdf" && !glsl::wordsIn(code->source.text).contains("reflectance")) {
        throw InputError(toUtf8(path) + ": does not define vec3 reflectance(Surface s, vec3 L)");
    }
    return code;
}

Model withSource(Model model, UserSource source) {
    const std::shared_ptr<const glsl::Program> program = glsl::parseProgram(source.text, modelPrelude());
    source.fault = faultOf(*program, source);
    glsl::Emitter edits(*program);
    glsl::lowerInitializerLists(*program, edits);
    DeclaredUniforms uniforms = takeUniforms(source, *program, edits);
    if (!uniforms.unsettable.empty()) {
        throw InputError(uniforms.unsettable);
    }
    model.parameters = std::move(uniforms.parameters);
    for (Parameter& parameter : model.parameters) {
        parameter.uniform = prefixedName(parameter.name);
    }
    model.reads = model.is<BrdfModel>() ? glsl::Names{"V", "T", "B"} : glsl::membersIn(source.text);

    // The entry point is named outright, so that a syntax error before it is the only one reported.
    glsl::Names owned = glsl::namesDeclaredIn(source.text);
    owned.emplace(model.entryPoint());
    glsl::Renames renames = microfacetTerms(kShieldPrefix, "");
    for (const std::string& word : owned) {
        renames[word] = prefixedName(word);
    }
    shieldOthersCalls(*program, owned, edits, renames);
    source.text = glsl::renamed(edits.result(), renames);
    model.usesPower = glsl::wordsIn(source.text).contains("specularPower");
    ModelCode& code = model.is<BrdfModel>() ? static_cast<ModelCode&>(std::get<BrdfModel>(model.kind))
                                            : std::get<GlslModel>(model.kind);
    code.source = std::make_shared<const UserSource>(std::move(source));
    code.samplers = std::move(uniforms.samplers);
    return model;
}

Model modelFromText(std::string_view name, std::string text, const std::filesystem::path& path) {
    const std::unique_ptr<glsl::Preprocessor> code = preprocessModel(text, path);
    const std::string& version = code->source.version;
    if (!version.empty() && !version.starts_with("330") && !code->source.laterVersion().ends_with("core")) {
        warn(fmt::format(
            "{}: #version {} is passed over, since a model is compiled with the lab's own GLSL 3.30",
            toUtf8(path), version));
    }
    Model model{std::string(name), "Your own model.", Lobe::Unknown};
    if (extensionOf(path) == ".brdf") {
        model.kind = BrdfModel{{std::move(text)}};
    } else {
        model.kind = GlslModel{{std::move(text)}};
    }
    model.files = code->includes;
    model.files.insert(model.files.begin(), path);
    return withSource(std::move(model), code->source);
}

Model readUserModel(std::string_view name, const std::filesystem::path& path) {
    if (extensionOf(path) == ".binary") {
        return merlModel(name, readBytes(path), path);
    }
    return isWholeShader(path) ? shaderModel(name, loadEffect(toUtf8(path)))
                               : modelFromText(name, readShaderText(path), path);
}

}  // namespace shadelab
