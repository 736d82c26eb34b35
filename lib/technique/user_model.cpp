#include "technique/user_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/path.hpp"
#include "io/files.hpp"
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

}  // namespace

Model readUserModel(std::string_view name, const std::filesystem::path& path) {
    const bool isBrdf = extensionOf(path) == ".brdf";
    IncludeExpander code;
    if (isBrdf) {
        addBrdfFile(code, path);
    } else {
        code.add(readShaderText(path), path);
        if (!glsl::wordsIn(code.source.text).contains("reflectance")) {
            throw InputError(toUtf8(path) + ": does not define vec3 reflectance(Surface s, vec3 L)");
        }
    }

    Model model{std::string(name), "Your own model.", Lobe::Unknown};
    UserSource& source = code.source;
    model.parameters = takeParameters(source);
    model.files = code.files;
    model.usesDiffuse = glsl::readsMember(source.text, "diffuse");

    // The entry point is named outright, so that a syntax error before it is the only one reported.
    glsl::Names owned = namesOwnedBy(source.text);
    owned.emplace(isBrdf ? "BRDF" : "reflectance");
    glsl::Renames renames;
    for (const std::string& word : owned) {
        renames[word] = std::string(kUserPrefix) + word;
    }
    source.text = glsl::renamed(source.text, renames);
    model.isBrdf = isBrdf;
    model.usesPower = glsl::wordsIn(source.text).contains("specularPower");
    model.source = std::make_shared<const UserSource>(std::move(source));
    return model;
}

}  // namespace shadelab
