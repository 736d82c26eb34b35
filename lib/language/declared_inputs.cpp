#include "language/declared_inputs.hpp"

#include <algorithm>
#include <array>

#include "core/text.hpp"
#include "language/glsl_text.hpp"

namespace shadelab {
namespace {

std::string commentAfter(std::string_view source, const glsl::Token& last) {
    std::string_view rest = source.substr(static_cast<std::size_t>(last.text.data() - source.data()) + 1);
    rest = trim(rest.substr(0, rest.find('\n')));
    return rest.starts_with("//") ? std::string(trim(rest.substr(2))) : "";
}

void addInputsOf(std::string_view source, bool isVertex, std::vector<DeclaredInput>& inputs) {
    for (const glsl::Declaration& declaration : glsl::declarationsIn(source)) {
        const std::vector<glsl::Token>& tokens = declaration.tokens;
        DeclaredInput input;
        std::size_t at = 0;
        if (tokens[0].text == "layout") {
            for (; at + 1 < tokens.size() && tokens[at].text != ")"; ++at) {
                if (const std::optional<double> location = parseNumber(tokens[at].text)) {
                    input.location = static_cast<int>(*location);
                }
            }
            ++at;
        }
        if (at + 3 >= tokens.size() ||
            !(tokens[at].text == "uniform" || (isVertex && tokens[at].text == "in"))) {
            continue;
        }
        input.type = tokens[at + (tokens[at + 1].text.ends_with('p') ? 2 : 1)].text;
        input.help = commentAfter(source, tokens.back());
        std::vector<std::string_view> names = declaration.names;
        if (tokens[at].text == "in") {
            input.kind = DeclaredInput::Kind::Attribute;
        } else if (tokens[at + 2].text == "{") {
            input = {DeclaredInput::Kind::Block, "", "std140", std::nullopt,
                     "80 bytes a light; see struct Light"};
            names.resize(1);
        } else if (input.type.find("sampler") != std::string::npos) {
            input.kind = DeclaredInput::Kind::Sampler;
        }
        for (const std::string_view name : names) {
            if (std::none_of(inputs.begin(), inputs.end(),
                             [&](const DeclaredInput& known) { return known.name == name; })) {
                input.name = name;
                inputs.push_back(input);
            }
        }
    }
}

}  // namespace

const char* kindName(DeclaredInput::Kind kind) {
    constexpr std::array<const char*, 4> kNames = {"attribute", "uniform", "sampler", "uniform block"};
    return kNames.at(static_cast<std::size_t>(kind));
}

std::vector<DeclaredInput> declaredInputs(const ShaderSources& sources) {
    std::vector<DeclaredInput> inputs;
    addInputsOf(sources.vertex.text, true, inputs);
    addInputsOf(sources.fragment.text, false, inputs);
    std::stable_sort(inputs.begin(), inputs.end(),
                     [](const auto& a, const auto& b) { return a.kind < b.kind; });
    return inputs;
}

}  // namespace shadelab
