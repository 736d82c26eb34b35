#pragma once

#include <functional>

#include "language/analysis/dataflow.hpp"
#include "language/stage_source.hpp"
#include "technique/post_chain.hpp"

// The GLSL that a user wrote for a technique, parsed, and the way from changed code back to a technique.
namespace shadelab {

/// What is compiled as one program: a model, or one stage of a pass with its common text before it.
struct CodeUnit {
    std::unique_ptr<glsl::Preprocessor> preprocessor;
    std::shared_ptr<const glsl::Program> program;
    const glsl::Function* entry = nullptr;
    std::unique_ptr<const glsl::Dataflow> dataflow;
    std::vector<std::size_t> lineOfToken;  ///< In the source's lines.
    bool carriesState = false;             ///< It draws a buffer on which later frames depend.
    StageKind stage = StageKind::Fragment;
    std::size_t part = 0;  ///< Among UserCode::parts.
    std::size_t pass = 0;  ///< Of that part's effect.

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
    /// Vertex stages can be measured, but are never edited.
    enum class Stages { Fragment, Both };

    /// Of a chain, this is the code of its posts. Throws InputError if the technique has no code of the
    /// user's, or if that cannot be parsed.
    UserCode(const Technique& technique, const ShaderNode& node, Stages stages = Stages::Fragment);

    std::vector<ShaderPart> parts;  ///< Empty for a reflectance model.
    std::vector<CodeText> texts;  ///< By TextRange::text. In each part, any common text is before the passes.
    std::vector<CodeUnit> units;  ///< In the order that they run.

    [[nodiscard]] const Technique& technique() const { return technique_; }
    /// That of the last part. Null for a reflectance model.
    [[nodiscard]] const Effect* shader() const { return parts.empty() ? nullptr : &parts.back().effect; }
    /// ".frag"
    [[nodiscard]] std::string extension() const;
    /// The vertex stages among the units, and then `texts`.
    [[nodiscard]] std::vector<CodeText> listedTexts() const;
    /// The place in `texts` of a part's first.
    [[nodiscard]] std::size_t firstTextOf(std::size_t part) const;
    /// The file for a part's edited code: `name` itself for the last part, and a numbered one beside it for
    /// others.
    [[nodiscard]] std::string fileFor(std::size_t part, const std::string& name) const;

    /// The technique with these in place of `texts`, under a new name.
    [[nodiscard]] Technique withTexts(std::vector<std::string> edited, const std::string& name) const;

    /// The technique with these in place of the text of each unit's program.
    [[nodiscard]] Technique withUnits(std::vector<std::string> edited) const;

    /// The same, lighting or shading every pixel, for code that fills in `vec4 shadelab_record`.
    [[nodiscard]] Technique recording(std::vector<std::string> edited) const;
    /// The same for the code as it is, which gives its colours in floats.
    [[nodiscard]] Technique recording() const;

private:
    void addUnit(CodeUnit unit, const std::string& prelude, std::string_view entry);
    /// The technique with each part's own as `change` returns it.
    [[nodiscard]] Technique withParts(
        const std::function<Technique(std::size_t part, Technique own)>& change) const;

    Technique technique_;
};

/// Nothing for a built-in model, or for code that cannot be parsed.
std::optional<UserCode> parsedUserCode(const Technique& technique, const ShaderNode& node);

/// Whether the technique runs any code of the user's.
inline bool hasUserCode(const Technique& technique) {
    return !technique.model->is<BuiltInModel>() && !technique.model->is<MeasuredModel>();
}

/// The #version and #extension lines that go before a preprocessed text.
std::string directivesOf(const UserSource& source);

/// One stage of a pass, with the defines of the part's technique.
std::unique_ptr<glsl::Preprocessor> preprocessPass(const ShaderPart& part, std::size_t pass, StageKind kind,
                                                   int firstText = 0);
/// The part's effect with each stage preprocessed, so that it needs no defines, common text or other files.
Effect preprocessedEffect(const ShaderPart& part);

}  // namespace shadelab
