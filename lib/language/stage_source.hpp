#pragma once

#include "effect/effect.hpp"
#include "language/preprocessor.hpp"
#include "language/uniforms.hpp"

// A user's fragment or vertex shader, turned into code that the lab's own main() can call.
namespace shadelab {

enum class StageKind { Vertex, Fragment };

struct StageSource {
    /// Its inputs and its outputs are plain globals, its main() is shadelab_main(), and what GLSL leaves
    /// undefined starts at zero.
    std::shared_ptr<const UserSource> source;
    std::string startup;      ///< Statements to run before it.
    std::string afterInputs;  ///< Those to run once its inputs are set, for the globals that start from them.
    std::string version;      ///< Empty unless it needs more than GLSL 3.30 has.
    bool hasMain = false;     ///< Otherwise it has mainImage() or mainCubemap().
    bool hasOriginAtTop = false;           ///< It declares gl_FragCoord with origin_upper_left.
    std::vector<ShaderVariable> outputs;   ///< Of a fragment stage, by location. The first is always there.
    std::vector<ShaderVariable> inputs;    ///< Attributes or varyings.
    std::vector<ShaderVariable> passedOn;  ///< The varyings that a vertex stage writes.
    glsl::Renames interpolations;          ///< "flat" or "noperspective", for those that have it.
    glsl::Renames written;                 ///< For a member of a block, "instance.member".
    std::vector<ShaderVariable> samplers;  ///< Those that it declares.
    std::vector<Parameter> parameters;

    glsl::Names declared;  ///< At file scope.
    glsl::Names words;
    glsl::Names used;    ///< The variables and, after a dot, the members that the entry point reaches.
    glsl::Names macros;  ///< Those that can be overridden.
    std::vector<std::filesystem::path> includes;

    /// Whether the code reads a variable, or a part of one such as "lights[0].color".
    [[nodiscard]] bool reads(std::string_view name) const;
    /// What the user calls an input.
    [[nodiscard]] std::string nameOf(const ShaderVariable& input) const;
};

/// GLSL that declares what a stage may read without declaring it.
std::string stagePrelude(StageKind kind);

/// One stage of a pass, after any common text and preludes. Only editable texts have a TextRange, and they
/// are numbered from `firstText`. Throws InputError.
std::unique_ptr<glsl::Preprocessor> preprocessStage(const Effect& effect, std::size_t pass, StageKind kind,
                                                    const glsl::Defines& overrides = {}, int firstText = 0);

/// The name of the function that a stage of this pass starts in, given what it declares.
const char* entryPointOf(const EffectPass& pass, StageKind kind, bool declaresMain);

/// Throws InputError.
StageSource readStageSource(const glsl::Preprocessor& preprocessed, const EffectPass& pass, StageKind kind);

}  // namespace shadelab
