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
Parameter parameterFor(std::string name, const glsl::Node& declarator, const glsl::Type& type,
                       std::string_view comment) {
    using Base = glsl::Type::Base;
    Parameter parameter{std::move(name), type.base == Base::Float  ? Parameter::Type::Float
                                         : type.base == Base::Bool ? Parameter::Type::Bool
                                                                   : Parameter::Type::Int};
    parameter.initial.resize(static_cast<std::size_t>(type.components()) * std::max(type.length, 1));
    parameter.elements = type.length;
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

// The components that OpenGL 3.3 promises a fragment shader.
constexpr int kMostUniformComponents = 1024;

/// Adds what OpenGL lists for a struct, or for an array of anything but numbers.
void addParts(const std::string& name, const glsl::Node& declarator, const glsl::Type& type,
              DeclaredUniforms& uniforms) {
    const auto count = static_cast<int>(uniforms.parameters.size() + uniforms.samplers.size());
    if (type.length < 0 || type.length > kMostUniformComponents || count > 4 * kMostUniformComponents) {
        return;
    }
    if ((type.length == 0 ? type : type.element()).isNumeric()) {
        uniforms.parameters.push_back(parameterFor(name, declarator, type, ""));
    } else if (type.length > 0) {
        for (int index = 0; index < type.length; ++index) {
            addParts(fmt::format("{}[{}]", name, index), declarator, type.element(), uniforms);
        }
    } else if (type.structure != nullptr) {
        for (const glsl::Structure::Member& member : type.structure->members) {
            addParts(fmt::format("{}.{}", name, member.name), declarator, member.type, uniforms);
        }
    } else if (type.base == glsl::Type::Base::Sampler) {
        uniforms.samplers.push_back({name, glsl::typeName(type)});
    }
}

std::optional<std::string> whyUnsettable(const glsl::Node& declarator) {
    const glsl::Type& type = declarator.type;
    if (!(type.length == 0 ? type : type.element()).isNumeric()) {
        return fmt::format("a parameter is a scalar, vector, matrix, array of those, or sampler, not {}",
                           glsl::typeName(type));
    }
    if (type.length < 0 || type.length > kMostUniformComponents / type.components()) {
        return fmt::format("{} needs a size, and may hold at most {} numbers", declarator.text,
                           kMostUniformComponents);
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
                if (declarator->children.empty()) {
                    addParts(std::string(declarator->text), *declarator, declarator->type, uniforms);
                }
            } else {
                uniforms.parameters.push_back(
                    parameterFor(std::string(declarator->text), *declarator, declarator->type,
                                 line.substr(std::min(line.find("//"), line.size()))));
                if (declarator->value) {
                    edits.eraseTokens((*declarator)[0].first - 1, declarator->last + 1);
                }
            }
        }
    }
    return uniforms;
}

}  // namespace shadelab
