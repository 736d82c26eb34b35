#include "language/declared_inputs.hpp"

#include <algorithm>
#include <array>

#include "core/text.hpp"
#include "language/syntax/tree.hpp"

namespace shadelab {
namespace {

// The declarations of a stage, without its directives and the bodies of its functions.
std::shared_ptr<const glsl::Program> interfaceOf(const ShaderStage& stage) {
    std::string code;
    for (const std::string_view line : split(stage.text, '\n')) {
        code.append(line.starts_with('#') ? "" : line).push_back('\n');
    }
    const glsl::Names entryPoints;
    return glsl::parseProgram(std::move(code), "", &entryPoints);
}

DeclaredInput inputOf(const glsl::Program& program, const glsl::Node& declaration,
                      const glsl::Variable& variable) {
    using Kind = DeclaredInput::Kind;
    glsl::Type type = variable.type;
    type.length = 0;
    DeclaredInput input{variable.storage == glsl::Variable::Storage::Input ? Kind::Attribute
                        : type.base == glsl::Type::Base::Sampler           ? Kind::Sampler
                                                                           : Kind::Uniform,
                        std::string(variable.name), glsl::typeName(type)};
    for (std::size_t at = declaration.first; at < declaration[0].first; ++at) {
        if (program.tokens[at].text == "location") {
            input.location = static_cast<int>(parseNumber(program.tokens[at + 2].text).value_or(0));
        }
    }
    std::string_view rest = std::string_view(program.text).substr(program.offsetOf(declaration.last) + 1);
    rest = trim(rest.substr(0, rest.find('\n')));
    input.help = rest.starts_with("//") ? trim(rest.substr(2)) : "";
    return input;
}

}  // namespace

const char* kindName(DeclaredInput::Kind kind) {
    constexpr std::array<const char*, 4> kNames = {"attribute", "uniform", "sampler", "uniform block"};
    return kNames.at(static_cast<std::size_t>(kind));
}

std::vector<DeclaredInput> declaredInputs(const ShaderSources& sources) {
    std::vector<DeclaredInput> inputs;
    const auto add = [&](DeclaredInput input) {
        if (std::ranges::find(inputs, input.name, &DeclaredInput::name) == inputs.end()) {
            inputs.push_back(std::move(input));
        }
    };
    for (const ShaderStage* stage : {&sources.vertex, &sources.fragment}) {
        const std::shared_ptr<const glsl::Program> program = interfaceOf(*stage);
        for (const glsl::Node* declaration : program->declarations) {
            if (declaration->kind == glsl::Node::Kind::InterfaceBlock) {
                add({DeclaredInput::Kind::Block, std::string(declaration->type.structure->name), "std140",
                     std::nullopt, "80 bytes a light; see struct Light"});
            }
            for (const glsl::Node* declarator : declaration->children) {
                const glsl::Variable* variable = declarator->variable;
                if (variable->storage == glsl::Variable::Storage::Uniform ||
                    (variable->storage == glsl::Variable::Storage::Input && stage == &sources.vertex)) {
                    add(inputOf(*program, *declaration, *variable));
                }
            }
        }
    }
    std::stable_sort(inputs.begin(), inputs.end(),
                     [](const auto& a, const auto& b) { return a.kind < b.kind; });
    return inputs;
}

}  // namespace shadelab
