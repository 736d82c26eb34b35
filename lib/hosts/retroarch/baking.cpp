// Turns parameters into constants in the author's own text, for all of its branches and every version of
// GLSL.
// An index that is a constant expression must be in range even in a branch that is never taken. So where a
// value could reach one, it is written in a form that a compiler folds only after that check.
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
        const bool computesIndices =
            std::ranges::adjacent_find(tokens, [](const glsl::Token& left, const glsl::Token& right) {
                return left.text == "[" && right.text != "]" && right.kind != glsl::Token::Kind::Number;
            }) != tokens.end();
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
                edits.replace(first->text, computesIndices ? "" : "const");
            }
        }
        return edits.result();
    }

    /// "params.A" becomes "fixed_params(1.0)". RetroArch passes over a member that nothing reads.
    std::string bakeSlang(std::string_view text) {
        const std::vector<glsl::Token> tokens = glsl::tokenize(text);
        std::multimap<std::string_view, std::string_view> instances;  // To the semicolon after each.
        glsl::Names called;
        for (auto first = tokens.begin(); first + 2 < tokens.end(); ++first) {
            if (first->text != "uniform" || first[2].text != "{") {
                continue;
            }
            const auto close = std::ranges::find(first, tokens.end() - 1, "}", &glsl::Token::text);
            if (tokens.end() - close > 2 && close[1].kind == glsl::Token::Kind::Word) {
                instances.emplace(close[1].text, close[2].text);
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
                edits.replace(tokens[at].text,
                              fmt::format("fixed_{}({})", tokens[at - 2].text, literal->second));
                called.emplace(tokens[at - 2].text);
            } else if (literal != literals_.end()) {
                adjustable_.insert(literal->first);
            }
        }
        for (const auto& [instance, end] : instances) {
            edits.insertAfter(end,
                              called.contains(instance)
                                  ? fmt::format(" float fixed_{}(float value) {{ return value; }}", instance)
                                  : "");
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
