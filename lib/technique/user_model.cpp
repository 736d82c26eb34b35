#include "technique/user_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "io/files.hpp"
#include "io/shaders/shader_file.hpp"
#include "language/glsl_text.hpp"
#include "language/uniforms.hpp"
#include "technique/brdf_file.hpp"

namespace shadelab {
namespace {

// Functions, variables, structs and macros.
glsl::Names namesOwnedBy(std::string_view text) {
    glsl::Names names;
    for (const glsl::Declaration& declaration : glsl::declarationsIn(text)) {
        names.insert(declaration.names.begin(), declaration.names.end());
    }
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    for (std::size_t i = 2; i < tokens.size(); ++i) {
        if (tokens[i - 2].text == "#" && tokens[i - 1].text == "define") {
            names.emplace(tokens[i].text);
        }
    }
    return names;
}

// A released model may have a D_GGX of its own, which must not capture the calls of an included one.
constexpr std::string_view kShieldPrefix = "shielded_";

glsl::Renames microfacetTerms(std::string_view from, std::string_view to) {
    glsl::Renames renames;
    for (const auto& declaration : glsl::declarationsIn(*embeddedFile("glsl/core/microfacet.glsl"))) {
        renames[std::string(from).append(declaration.names[0])] =
            std::string(to).append(declaration.names[0]);
    }
    return renames;
}

// With `withEntryPoints`, including a built-in model also makes it the user's reflectance().
IncludeExpander gatherCode(const std::filesystem::path& path, bool withEntryPoints) {
    glsl::Preprocessor preprocessor = libraryPreprocessor();
    libraryInScope(preprocessor);
    IncludeExpander code([=](const std::string& file) mutable {
        std::string text = preprocessor.include(file);
        for (const Model& model : builtInModels()) {
            text += withEntryPoints && file == "glsl/models/" + model.name + ".glsl"
                        ? entryPointsOf(model, true)
                        : "";
        }
        return glsl::renamed(text, microfacetTerms("", kShieldPrefix));
    });
    if (extensionOf(path) == ".brdf") {
        addBrdfFile(code, path);
    } else {
        code.add(readShaderText(path), path);
    }
    return code;
}

// Whether the code leaves reflectance() to an included model: it has none, renames that one with a macro,
// or may choose between the two.
bool takesEntryPoints(std::string_view text) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    return !glsl::wordsIn(text).contains("reflectance") ||
           std::any_of(tokens.begin(), tokens.end(), [](const glsl::Token& token) {
               return token.inDirective && (token.text == "reflectance" || token.text == "else");
           });
}

}  // namespace

glsl::Preprocessor libraryPreprocessor(glsl::Flags flags) {
    return glsl::Preprocessor(std::move(flags), {"specularPower", "quantize", "cosineK", "fakeHighlight",
                                                 "fastFakeHighlight", "readPowerTable", "readNormalCube"});
}

std::string libraryInScope(glsl::Preprocessor& preprocessor) {
    std::string text;
    for (const char* name : {"core/math", "precision/fixed", "core/surface", "core/microfacet", "core/light",
                             "core/debug", "power/exact", "formula/corrected"}) {
        text += '\n' + preprocessor.include(fmt::format("glsl/{}.glsl", name));
    }
    return text;
}

Model shaderModel(std::string_view name, std::shared_ptr<const ImageShader> shader) {
    return {.name = std::string(name),
            .help = shader ? "Your own fragment shader." : "The scene's own image shader.",
            .unlit = true,
            .files = shader ? shader->files : std::vector<std::filesystem::path>(),
            .isShader = true,
            .shader = std::move(shader)};
}

bool isWholeShader(const std::filesystem::path& path) {
    if (extensionOf(path) != ".glsl") {
        return extensionOf(path) != ".brdf";
    }
    const std::string text = readShaderText(path);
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

Model readUserModel(std::string_view name, const std::filesystem::path& path) {
    if (isWholeShader(path)) {
        return shaderModel(name, loadImageShader(toUtf8(path)));
    }
    const bool isBrdf = extensionOf(path) == ".brdf";
    IncludeExpander code = gatherCode(path, false);
    if (takesEntryPoints(code.source.text)) {
        code = gatherCode(path, true);
    }
    if (!isBrdf && !glsl::wordsIn(code.source.text).contains("reflectance")) {
        throw InputError(toUtf8(path) + ": does not define vec3 reflectance(Surface s, vec3 L)");
    }

    Model model{std::string(name), "Your own model.", Lobe::Unknown};
    UserSource& source = code.source;
    model.parameters = takeParameters(source);
    model.files = code.files;
    model.reads = isBrdf ? glsl::Names{"V", "T", "B"} : glsl::membersReadIn(source.text);

    // The entry point is named outright, so that a syntax error before it is the only one reported.
    glsl::Names owned = namesOwnedBy(source.text);
    owned.emplace(isBrdf ? "BRDF" : "reflectance");
    glsl::Renames renames = microfacetTerms(kShieldPrefix, "");
    for (const std::string& word : owned) {
        renames[word] = prefixedName(word);
    }
    source.text = glsl::renamed(source.text, renames);
    model.isBrdf = isBrdf;
    model.usesPower = glsl::wordsIn(source.text).contains("specularPower");
    model.source = std::make_shared<const UserSource>(std::move(source));
    return model;
}

}  // namespace shadelab
