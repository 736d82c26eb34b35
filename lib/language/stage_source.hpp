#pragma once

#include "language/preprocessor.hpp"
#include "language/uniforms.hpp"

// A user's fragment or vertex shader, turned into code that the lab's own main() can call.
namespace shadelab {

enum class StageKind { Vertex, Fragment };

struct StageSource {
    /// Its inputs and its outputs are plain globals, its main() is shadelab_main(), and what GLSL leaves
    /// undefined starts at zero.
    std::shared_ptr<const UserSource> source;
    std::string startup;                   ///< Statements to run before it.
    std::string version;                   ///< Empty unless it asks for more than GLSL 3.30 has.
    bool hasMain = false;                  ///< Otherwise it has mainImage().
    ShaderVariable output;                 ///< Of a fragment stage.
    std::vector<ShaderVariable> inputs;    ///< Attributes or varyings.
    std::vector<ShaderVariable> passedOn;  ///< The varyings that a vertex stage writes.
    glsl::Names flat;                      ///< Those that are not interpolated.
    std::vector<ShaderVariable> samplers;  ///< Those that it declares.
    std::vector<Parameter> parameters;

    glsl::Names declared;  ///< At file scope.
    glsl::Names words;
    glsl::Names macros;  ///< Those that can be overridden.
    std::vector<std::filesystem::path> includes;
};

/// GLSL that declares what a shader may read without declaring it.
std::string fragmentPrelude();

/// Reads the texts one after another. Their includes are beside `file`. Throws InputError.
std::unique_ptr<glsl::Preprocessor> preprocessFragment(std::span<const SourceText> texts,
                                                       const std::filesystem::path& file,
                                                       glsl::Defines predefined,
                                                       const glsl::Defines& overrides);

/// Messages call it `name`. Throws InputError.
StageSource readStageSource(const glsl::Preprocessor& preprocessed, const std::string& name, StageKind kind);

}  // namespace shadelab
