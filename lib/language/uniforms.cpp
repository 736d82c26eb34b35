#include "language/uniforms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "language/syntax/emitter.hpp"

namespace shadelab {
namespace {

// The comment after a uniform gives its slider as [min, max].
void readRange(std::string_view comment, Parameter& parameter) {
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
}

// A vec3 without a range is taken for a colour.
Parameter parameterFor(const glsl::Node& declarator, std::string_view comment) {
    using Base = glsl::Type::Base;
    const glsl::Type& type = declarator.type;
    Parameter parameter{std::string(declarator.text), type.base == Base::Float  ? Parameter::Type::Float
                                                      : type.base == Base::Bool ? Parameter::Type::Bool
                                                                                : Parameter::Type::Int};
    parameter.initial.resize(static_cast<std::size_t>(type.components()) * std::max(type.length, 1));
    parameter.hasInitializer = declarator.value != nullptr;
    if (declarator.value) {
        parameter.initial.assign(declarator.value->begin(), declarator.value->end());
    }
    readRange(comment, parameter);
    if (type == glsl::Type{Base::Float, 3} && !parameter.hasRange &&
        std::all_of(parameter.initial.begin(), parameter.initial.end(), [](float x) { return x >= 0; })) {
        parameter.type = Parameter::Type::Color;
    }
    return parameter;
}

std::optional<std::string> whyUnsettable(const glsl::Node& declarator) {
    // The components that OpenGL 3.3 promises a fragment shader.
    constexpr int kMostComponents = 1024;
    const glsl::Type& type = declarator.type;
    if (!(type.length == 0 ? type : type.element()).isNumeric()) {
        return fmt::format("a parameter is a scalar, vector, matrix, array of those, or sampler, not {}",
                           glsl::typeName(type));
    }
    if (type.length < 0 || type.length > kMostComponents / type.components()) {
        return fmt::format("{} needs a size, and may hold at most {} numbers", declarator.text,
                           kMostComponents);
    }
    if (!declarator.children.empty() && !declarator.value) {
        return fmt::format("the default of {} is not a constant that the lab can work out", declarator.text);
    }
    return std::nullopt;
}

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

DeclaredUniforms takeUniforms(const UserSource& source, const glsl::Program& program, glsl::Emitter& edits) {
    constexpr std::size_t kLongestComment = 1000;
    DeclaredUniforms uniforms;
    for (const glsl::Node* declaration : program.declarations) {
        const std::string_view rest =
            std::string_view(program.text).substr(program.offsetOf(declaration->last), kLongestComment);
        const std::string_view line = rest.substr(0, rest.find('\n'));
        for (const glsl::Node* declarator : declaration->children) {
            if (declarator->variable == nullptr ||
                declarator->variable->storage != glsl::Variable::Storage::Uniform) {
                continue;
            }
            if (declarator->type.base == glsl::Type::Base::Sampler && declarator->type.length == 0) {
                uniforms.samplers.push_back(
                    {std::string(declarator->text), glsl::typeName(declarator->type)});
            } else if (const std::optional<std::string> reason = whyUnsettable(*declarator)) {
                if (uniforms.unsettable.empty()) {
                    uniforms.unsettable =
                        faultAt(source.lineAt(program.offsetOf(declarator->first)), *reason);
                }
            } else {
                uniforms.parameters.push_back(
                    parameterFor(*declarator, line.substr(std::min(line.find("//"), line.size()))));
                if (declarator->value) {
                    edits.eraseTokens((*declarator)[0].first - 1, declarator->last + 1);
                }
            }
        }
    }
    return uniforms;
}

}  // namespace shadelab
