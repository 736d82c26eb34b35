#pragma once

#include "language/analysis/dataflow.hpp"
#include "language/stage_source.hpp"
#include "technique/technique.hpp"

// The GLSL that a user wrote for a technique, parsed, and the way from changed code back to a technique.
namespace shadelab {

/// What is compiled as one program: a model, or one pass of an effect with its common text before it.
struct CodeUnit {
    std::unique_ptr<glsl::Preprocessor> preprocessor;
    std::shared_ptr<const glsl::Program> program;
    const glsl::Function* entry = nullptr;
    std::unique_ptr<const glsl::Dataflow> dataflow;
    std::vector<std::size_t> lineOfToken;  ///< In the source's lines.
    bool carriesState = false;             ///< It draws a buffer on which later frames depend.

    [[nodiscard]] const UserSource& source() const { return preprocessor->source; }
    [[nodiscard]] const SourceLine& lineOf(std::size_t token) const {
        return source().lines[lineOfToken[token]];
    }
    [[nodiscard]] TokenOrigin originOf(std::size_t token) const {
        return glsl::originOf(*program, source(), token);
    }
    [[nodiscard]] std::optional<TextRange> rangeOf(const glsl::Node& node) const {
        return glsl::rangeOf(*program, source(), node.first, node.last);
    }
};

class UserCode {
public:
    /// Throws InputError if the technique has no code of the user's, or if that cannot be parsed.
    UserCode(const Technique& technique, const ShaderNode& node);

    std::vector<CodeText> texts;  ///< By TextRange::text. Any common text is first, and then the passes.
    std::vector<CodeUnit> units;  ///< In the order that they run.

    [[nodiscard]] const Technique& technique() const { return technique_; }
    /// Null for a reflectance model.
    [[nodiscard]] const Effect* shader() const { return effect_.get(); }
    /// ".frag"
    [[nodiscard]] std::string extension() const;

    /// The technique with these in place of `texts`, under a new name.
    [[nodiscard]] Technique withTexts(std::vector<std::string> edited, const std::string& name) const;

    /// The technique with these in place of the text of each unit's program.
    [[nodiscard]] Technique withUnits(std::vector<std::string> edited) const;

    /// The same, lighting or shading every pixel, for code that fills in `vec4 shadelab_record`.
    [[nodiscard]] Technique recording(std::vector<std::string> edited) const;
    /// The same for the code as it is, which gives its colours in floats.
    [[nodiscard]] Technique recording() const;

private:
    void addUnit(std::unique_ptr<glsl::Preprocessor> preprocessor, const std::string& prelude,
                 std::string_view entry);

    Technique technique_;
    std::shared_ptr<const Effect> effect_;
};

/// Nothing for a built-in model, or for code that cannot be parsed.
std::optional<UserCode> parsedUserCode(const Technique& technique, const ShaderNode& node);

/// Whether the technique runs any code of the user's.
inline bool hasUserCode(const Technique& technique) {
    return !technique.model->is<BuiltInModel>() && !technique.model->is<MeasuredModel>();
}

/// The #version and #extension lines that go before a preprocessed text.
std::string directivesOf(const UserSource& source);

/// One stage of a pass of the technique's effect, or of the scene's for `source`, with the technique's
/// defines.
std::unique_ptr<glsl::Preprocessor> preprocessPass(const ShaderNode& node, const Technique& technique,
                                                   std::size_t pass, StageKind kind);

}  // namespace shadelab
