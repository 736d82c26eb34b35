// Turns parameters into constants in the author's own text, for all of its branches and every version of
// GLSL.
#include <fmt/core.h>

#include "core/text.hpp"
#include "hosts/retroarch.hpp"
#include "hosts/retroarch/shader_text.hpp"
#include "language/glsl_text.hpp"
#include "language/text_edits.hpp"

namespace shadelab::retroarch {
namespace {

class Baker {
public:
    explicit Baker(const Effect& effect) {
        for (const HostParameter& parameter : effect.parameters) {
            literals_[parameter.name] = fmt::format("{:#}", parameter.initial);
        }
    }

    /// "uniform float A, B;" becomes "const float A = 1.0, B = 2.0;".
    std::string bakeGlsl(std::string_view text) {
        const std::vector<glsl::Token> tokens = glsl::tokenize(text);
        glsl::TextEdits edits(text);
        for (auto first = tokens.begin(); first != tokens.end(); ++first) {
            if (first->text != "uniform") {
                continue;
            }
            const auto end = std::ranges::find(first, tokens.end(), ";", &glsl::Token::text);
            const auto type = std::ranges::find(first, end, "float", &glsl::Token::text);
            const std::span declarators(type == end ? first : type + 1, end);
            const bool isPlain = type != end && !first->inDirective &&
                                 std::ranges::all_of(declarators, [&](const glsl::Token& token) {
                                     return token.text == "," || literals_.contains(token.text);
                                 });
            for (const glsl::Token& token : declarators) {
                if (!isPlain) {
                    adjustable_.emplace(token.text);
                } else if (token.text != ",") {
                    edits.insertAfter(token.text, " = " + literals_.find(token.text)->second);
                }
            }
            if (isPlain) {
                edits.replace(first->text, "const");
            }
        }
        return edits.result();
    }

    /// "params.A" becomes "(1.0)". RetroArch passes over a member that nothing reads.
    std::string bakeSlang(std::string_view text) {
        const std::vector<glsl::Token> tokens = glsl::tokenize(text);
        glsl::Names instances;
        for (auto first = tokens.begin(); first + 2 < tokens.end(); ++first) {
            if (first->text != "uniform" || first[2].text != "{") {
                continue;
            }
            const auto close = std::ranges::find(first, tokens.end() - 1, "}", &glsl::Token::text);
            if (close + 1 != tokens.end() && close[1].kind == glsl::Token::Kind::Word) {
                instances.emplace(close[1].text);
            } else {
                std::for_each(first, close,
                              [&](const glsl::Token& token) { adjustable_.emplace(token.text); });
            }
        }
        glsl::TextEdits edits(text);
        for (std::size_t at = 2; at < tokens.size(); ++at) {
            const auto literal = tokens[at].isMember ? literals_.find(tokens[at].text) : literals_.end();
            if (literal != literals_.end() && instances.contains(tokens[at - 2].text)) {
                edits.erase(tokens[at - 2].text, tokens[at - 1].text);
                edits.replace(tokens[at].text, '(' + literal->second + ')');
            } else if (literal != literals_.end()) {
                adjustable_.insert(literal->first);
            }
        }
        return edits.result();
    }

    /// Takes from RetroArch's menu each parameter that no shader reads any more.
    [[nodiscard]] std::string withoutPragmas(std::string_view text) const {
        glsl::TextEdits edits(text);
        for (const std::string_view line : split(text, '\n')) {
            const std::optional<HostParameter> parameter = parameterIn(line);
            if (parameter && literals_.contains(parameter->name) && !adjustable_.contains(parameter->name)) {
                edits.replace(line, fmt::format("// {} is fixed at {}.", parameter->name,
                                                literals_.at(parameter->name)));
            }
        }
        return edits.result();
    }

private:
    glsl::Renames literals_;
    glsl::Names adjustable_;  ///< Some shader still reads them as uniforms.
};

}  // namespace

Effect withBakedParameters(Effect effect) {
    Baker baker(effect);
    std::vector<std::string> texts;
    for (const EffectPass& pass : effect.passes) {
        if (!pass.isBuiltIn) {
            texts.push_back(pass.isVulkanGlsl ? baker.bakeSlang(withIncludedFiles(pass.fragment))
                                              : baker.bakeGlsl(pass.fragment.text));
        }
    }
    for (std::string& text : texts) {
        text = baker.withoutPragmas(text);
    }
    return withFragments(std::move(effect), std::move(texts));
}

}  // namespace shadelab::retroarch
