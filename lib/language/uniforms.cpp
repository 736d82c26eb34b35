#include "language/uniforms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "core/error.hpp"
#include "core/text.hpp"
#include "language/glsl_text.hpp"
#include "language/text_edits.hpp"

namespace shadelab {
namespace {

using Tokens = std::span<const glsl::Token>;

struct UniformType {
    std::string_view name;
    Parameter::Type type;
    std::size_t components;
};

constexpr UniformType kUniformTypes[] = {
    {"float", Parameter::Type::Float, 1}, {"int", Parameter::Type::Int, 1},
    {"bool", Parameter::Type::Bool, 1},   {"vec2", Parameter::Type::Vec2, 2},
    {"vec3", Parameter::Type::Vec3, 3},   {"vec4", Parameter::Type::Vec4, 4},
};

// Cuts at the commas that are outside parentheses.
std::vector<Tokens> splitAtCommas(Tokens tokens) {
    std::vector<Tokens> pieces;
    std::size_t start = 0;
    int depth = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        depth += tokens[i].text == "(" ? 1 : tokens[i].text == ")" ? -1 : 0;
        if (depth == 0 && tokens[i].text == ",") {
            pieces.push_back(tokens.subspan(start, i - start));
            start = i + 1;
        }
    }
    pieces.push_back(tokens.subspan(start));
    return pieces;
}

// A literal, or a product or quotient of literals.
std::optional<double> constantValue(Tokens tokens) {
    double value = 1;
    bool divides = false;
    bool wantsNumber = true;
    for (const glsl::Token& token : tokens) {
        std::string_view text = token.text;
        if (wantsNumber && (text == "-" || text == "+")) {
            value = text == "-" ? -value : value;
        } else if (wantsNumber) {
            text.remove_suffix(text.ends_with('f') || text.ends_with('F') ? 1 : 0);
            const std::optional<double> number = text == "true"    ? 1.0
                                                 : text == "false" ? 0.0
                                                                   : parseNumber(text);
            if (!number || (divides && *number == 0)) {
                return std::nullopt;
            }
            value = divides ? value / *number : value * *number;
            wantsNumber = false;
        } else if (text == "*" || text == "/") {
            divides = text == "/";
            wantsNumber = true;
        } else {
            return std::nullopt;
        }
    }
    return wantsNumber || !(std::abs(value) < 1e38) ? std::nullopt : std::optional(value);
}

// Empty if the initializer is not made of constants.
std::vector<float> initialValues(Tokens tokens, const UniformType& type) {
    if (tokens.size() > 3 && tokens[0].text == type.name && tokens[1].text == "(" &&
        tokens.back().text == ")") {
        tokens = tokens.subspan(2, tokens.size() - 3);
    }
    std::vector<float> values;
    for (const Tokens piece : splitAtCommas(tokens)) {
        const std::optional<double> value = constantValue(piece);
        if (!value) {
            return {};
        }
        values.push_back(static_cast<float>(*value));
    }
    if (values.size() == 1) {
        values.assign(type.components, float{values.front()});
    }
    return values.size() == type.components ? values : std::vector<float>();
}

// The comment after a uniform gives its slider as [min, max]. A vec3 without one is taken for a colour.
void readHint(std::string_view comment, Parameter& parameter) {
    const std::size_t open = comment.find('[');
    const std::size_t close = comment.find(']', open);
    if (close != std::string_view::npos) {
        const std::vector<std::string_view> ends = split(comment.substr(open + 1, close - open - 1), ',');
        const std::optional<double> min = parseNumber(trim(ends.front()));
        const std::optional<double> max = parseNumber(trim(ends.back()));
        if (ends.size() == 2 && min && max && (*min < *max) && std::max(-*min, *max) < 1e38) {
            parameter.hasRange = true;
            parameter.min = static_cast<float>(*min);
            parameter.max = static_cast<float>(*max);
        }
    }
    if (parameter.type == Parameter::Type::Vec3 && !parameter.hasRange &&
        std::all_of(parameter.initial.begin(), parameter.initial.end(), [](float x) { return x >= 0; })) {
        parameter.type = Parameter::Type::Color;
    }
}

class UniformReader {
public:
    explicit UniformReader(const UserSource& source) : edits(source.text), source_(source) {}

    void read(Tokens tokens) {
        const std::size_t afterSemicolon = offset(tokens.back()) + 1;
        const std::string_view comment =
            std::string_view(source_.text)
                .substr(afterSemicolon, source_.text.find('\n', afterSemicolon) - afterSemicolon);
        const glsl::Token& keyword = tokens[0];
        tokens = tokens.subspan(tokens[1].text.ends_with('p') ? 2 : 1);  // highp, mediump or lowp
        const auto* type = std::find_if(std::begin(kUniformTypes), std::end(kUniformTypes),
                                        [&](const UniformType& t) { return t.name == tokens[0].text; });
        if (type == std::end(kUniformTypes) || tokens.size() < 3) {
            fail(keyword, fmt::format("a parameter is a float, int, bool, vec2, vec3 or vec4, not {}",
                                      tokens[0].text));
        }
        for (const Tokens declarator : splitAtCommas(tokens.subspan(1, tokens.size() - 2))) {
            if (declarator.empty() || (declarator.size() > 1 && declarator[1].text != "=")) {
                fail(keyword, "a parameter is declared as: uniform float gain = 1.0;");
            }
            Parameter parameter{std::string(declarator[0].text), type->type,
                                std::vector<float>(type->components)};
            if (declarator.size() > 1) {
                parameter.initial = initialValues(declarator.subspan(2), *type);
                if (parameter.initial.empty()) {
                    fail(keyword, fmt::format("the default of {} must be plain numbers, ended by a semicolon",
                                              parameter.name));
                }
                edits.erase(declarator[0].text.substr(declarator[0].text.size()), declarator.back().text);
                parameter.hasInitializer = true;
            }
            readHint(comment, parameter);
            parameter.uniform = prefixedName(parameter.name);
            parameters.push_back(std::move(parameter));
        }
    }

    std::vector<Parameter> parameters;
    glsl::TextEdits edits;

private:
    [[nodiscard]] std::size_t offset(const glsl::Token& token) const {
        return static_cast<std::size_t>(token.text.data() - source_.text.data());
    }

    [[noreturn]] void fail(const glsl::Token& at, const std::string& cause) const {
        throw InputError(faultAt(source_.lineOf(at.text), cause));
    }

    const UserSource& source_;
};

}  // namespace

std::vector<float> parseArgument(const Parameter& parameter, std::string_view text) {
    const std::size_t components = parameter.initial.size();
    const bool isBool = parameter.type == Parameter::Type::Bool;
    const bool whole = isBool || parameter.type == Parameter::Type::Int;
    std::vector<float> values;
    for (const std::string_view piece : split(text, ':')) {
        const bool word = isBool && (piece == "true" || piece == "false");
        const std::optional<double> number = word ? (piece == "true" ? 1.0 : 0.0) : parseNumber(piece);
        if (!number || std::abs(*number) > (whole ? 1e7 : 1e38) ||
            (whole && *number != std::floor(*number)) || (isBool && *number != 0 && *number != 1)) {
            values.clear();
            break;
        }
        values.push_back(static_cast<float>(*number));
    }
    if (values.size() == 1) {
        values.assign(components, float{values.front()});
    }
    if (values.size() != components) {
        const std::string expected = components > 1 ? fmt::format("{} numbers joined by colons", components)
                                     : isBool       ? "0 or 1"
                                     : whole        ? "a whole number"
                                                    : "a number";
        throw InputError(fmt::format("{} takes {}, not \"{}\"", parameter.name, expected, text));
    }
    return values;
}

std::vector<Parameter> takeParameters(UserSource& source, OtherUniforms others) {
    UniformReader reader(source);
    for (const glsl::Declaration& declaration : glsl::declarationsIn(source.text)) {
        try {
            if (declaration.tokens.front().text == "uniform") {
                reader.read(declaration.tokens);
            }
        } catch (const InputError&) {
            if (others == OtherUniforms::Refused) {
                throw;
            }
        }
    }
    source.text = reader.edits.result();
    return std::move(reader.parameters);
}

}  // namespace shadelab
