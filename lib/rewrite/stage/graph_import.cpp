// Scalar code has masks where a graph has conditions, and its constants and selections have no types. So a
// first walk, backwards, finds the types in which each instruction is wanted, and a second builds those.
#include "rewrite/stage/graph_import.hpp"

#include <fmt/core.h>

#include <numeric>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "effect/inputs.hpp"
#include "language/webgl_rules.hpp"
#include "rewrite/stage/unset_variables.hpp"

namespace shadelab::stage {
namespace {

constexpr std::string_view kInputPrefix = "shadelab_in_";
constexpr std::string_view kOutputPrefix = "shadelab_out_";

/// The stage with a main() of its own, since its inputs and outputs have become plain globals.
std::string wholeProgramOf(const StageSource& stage, StageKind kind) {
    const std::string uniforms = implicitUniforms();
    // On one line, so that the author's lines keep their numbers.
    std::string implicit = fmt::format("uniform float {}; ", kUnsetUniform);
    std::string declarations;
    std::string body = stage.startup;
    for (const ShaderVariable& input : stage.inputs) {
        declarations += fmt::format("in {} {}{};\n", input.type, kInputPrefix, input.name);
        body += fmt::format("{0} = {1}{0};\n", input.name, kInputPrefix);
    }
    body += stage.afterInputs +
            (stage.hasMain ? "shadelab_main();\n" : "mainImage(shadelab_color, gl_FragCoord.xy);\n");
    for (const std::string_view sampler : kImplicitSamplers) {
        implicit += stage.declared.contains(sampler) ? "" : fmt::format("uniform sampler2D {}; ", sampler);
    }
    for (const std::string_view line : split(uniforms, '\n')) {
        const std::vector<glsl::Token> tokens = glsl::tokenize(line);
        implicit +=
            tokens.size() > 2 && !stage.declared.contains(tokens[2].text) ? glsl::withoutComments(line) : "";
    }
    for (const ShaderVariable& output : kind == StageKind::Vertex ? stage.passedOn : stage.outputs) {
        declarations += fmt::format("out {} {}{};\n", output.type, kOutputPrefix, output.name);
        body += fmt::format("{1}{0} = {0};\n", output.name, kOutputPrefix);
    }
    return fmt::format("{} vec4 shadelab_color; {}\n{}void main() {{\n{}}}\n", implicit,
                       withUnsetVariablesMarked(stage), declarations, body);
}

ValueType typeNamed(std::string_view type) {
    return type.starts_with('b')                            ? ValueType::Bool
           : type.starts_with('i') || type.starts_with('u') ? ValueType::Int
                                                            : ValueType::Float;
}

class Importer {
public:
    Importer(const StageSource& stage, StageKind kind, const StageInputs& inputs, Setup& setup, Graph& graph)
        : stage_(stage),
          inputs_(inputs),
          setup_(setup),
          graph_(graph),
          code_(scalar::compileStage(wholeProgramOf(stage, kind), scalar::Form::AsWritten)),
          ownTypes_(code_.instructions.size()),
          isWanted_(ownTypes_.size()),
          nodes_(ownTypes_.size()) {}

    std::map<std::string, Ids> run() {
        if (code_.discarded != kNoId) {
            throw InputError("it discards pixels");
        }
        std::uint32_t expressions = 0;
        for (Id id = 0; id < ownTypes_.size(); ++id) {
            ownTypes_[id] = ownTypeOf(id);
            expressions = std::max(expressions, code_.instructions[id].expression + 1);
        }
        firstExpression_ = graph_.newExpressions(expressions);
        for (const auto& [name, values] : code_.outputs) {
            for (const Id id : values) {
                isWanted_[id][slotOf(id, outputTypeOf(name))] = true;
            }
        }
        for (Id id = static_cast<Id>(nodes_.size()); id-- > 0;) {
            forEachWanted(id, [&](ValueType type) {
                const Ids& operands = code_.instructions[id].operands;
                for (std::size_t place = 0; place < operands.size(); ++place) {
                    isWanted_[operands[place]][slotOf(operands[place], operandTypeOf(id, place, type))] =
                        true;
                }
            });
        }
        for (Id id = 0; id < nodes_.size(); ++id) {
            forEachWanted(id, [&](ValueType type) { nodes_[id][slotOf(id, type)] = build(id, type); });
        }
        std::map<std::string, Ids> outputs;
        for (const auto& item : code_.outputs) {
            const std::string& name = item.first;
            outputs[name.substr(name.starts_with(kOutputPrefix) ? kOutputPrefix.size() : 0)] =
                mapped(item.second, [&](Id id) { return nodes_[id][slotOf(id, outputTypeOf(name))]; });
        }
        return outputs;
    }

private:
    [[nodiscard]] ValueType outputTypeOf(const std::string& name) const {
        const ShaderVariable* varying = findBy(
            stage_.passedOn, name.substr(std::min(kOutputPrefix.size(), name.size())), &ShaderVariable::name);
        return varying != nullptr ? typeNamed(varying->type) : ValueType::Float;
    }

    [[nodiscard]] std::size_t slotOf(Id id, ValueType wanted) const {
        return static_cast<std::size_t>(ownTypes_[id].value_or(wanted));
    }

    template <typename Visit>
    void forEachWanted(Id id, const Visit& visit) const {
        for (const ValueType type : {ValueType::Float, ValueType::Int, ValueType::Bool}) {
            if (isWanted_[id][static_cast<std::size_t>(type)]) {
                visit(type);
            }
        }
    }

    static bool selects(Op op) { return op == Op::Element || (op >= Op::Select && op <= Op::Replace); }

    /// Nothing for a constant, or for a choice among constants.
    [[nodiscard]] std::optional<ValueType> ownTypeOf(Id id) const {
        const scalar::Instruction& instruction = code_.instructions[id];
        const Op op = instruction.op;
        if (op == Op::Constant || selects(op)) {
            for (std::size_t place = 1; place < instruction.operands.size(); ++place) {
                if (ownTypes_[instruction.operands[place]]) {
                    return ownTypes_[instruction.operands[place]];
                }
            }
            return std::nullopt;
        }
        const bool isInt = op == Op::TextureSize || (op >= Op::IntAdd && op <= Op::HighestBit) ||
                           op == Op::FloatToInt || op == Op::FloatToUint;
        return op == Op::Uniform || op == Op::Input ? typeNamed(code_.leaves[instruction.immediate].type)
               : instruction.isMask() || (op >= Op::Less && op <= Op::Either) ? ValueType::Bool
               : isInt                                                        ? ValueType::Int
                                                                              : ValueType::Float;
    }

    [[nodiscard]] ValueType operandTypeOf(Id id, std::size_t place, ValueType own) const {
        const scalar::Instruction& instruction = code_.instructions[id];
        const Op op = instruction.op;
        if (selects(op)) {
            return place > 0 ? own : op == Op::Element ? ValueType::Int : ValueType::Bool;
        }
        if (op == Op::IntEqual) {
            return ownTypes_[instruction.operands[1 - place]].value_or(ValueType::Int);
        }
        const bool fetches = instruction.immediate == static_cast<std::uint32_t>(scalar::LookupKind::Fetch);
        const bool isInt = op == Op::Lookup ? fetches || place == 4 || place == 5
                                            : op >= Op::IntLess && op <= Op::UintToFloat;
        return instruction.isMask() || (op >= Op::Not && op <= Op::Either) ? ValueType::Bool
               : isInt                                                     ? ValueType::Int
                                                                           : ValueType::Float;
    }

    [[nodiscard]] std::string outermostFunctionOf(std::uint32_t origin) const {
        std::string name;
        for (; origin != 0; origin = code_.origins[origin].caller) {
            const std::string& function = code_.origins[origin].function;
            name = function == "main" || function == "shadelab_main" || function == "mainImage" ? name
                                                                                                : function;
        }
        return glsl::nameAsWritten(name);
    }

    /// Within an included file, that of the call.
    [[nodiscard]] int lineOf(std::uint32_t origin) const {
        const std::vector<SourceLine>& lines = stage_.source->lines;
        for (; origin != 0; origin = code_.origins[origin].caller) {
            if (const auto line = static_cast<std::size_t>(code_.origins[origin].line - 1);
                line < lines.size() && lines[line].file == lines.back().file) {
                return lines[line].number;
            }
        }
        return 0;
    }

    Id buildLeaf(const scalar::Instruction& instruction, ValueType type) {
        if (instruction.op == Op::Constant) {
            return graph_.addSimplified({Op::Constant, {}, instruction.immediate, type});
        }
        const scalar::Leaf& leaf = code_.leaves[instruction.immediate];
        if (leaf.name == kUnsetUniform) {
            return setup_.leaf(graph_, {.role = Uniform::Role::Unset});
        }
        if (instruction.op != Op::Input) {
            return instruction.op == Op::Uniform ? inputs_.uniform(leaf, type) : kNoId;
        }
        const std::string root(rootOfUniform(leaf.name));
        const auto first = std::ranges::find(
            code_.leaves, root, [](const scalar::Leaf& other) { return rootOfUniform(other.name); });
        const auto place = static_cast<std::uint32_t>(&leaf - &*first);
        if (root == "gl_FragCoord" && place < 2 && !stage_.hasOriginAtTop) {
            return graph_.input(kFragCoord, place);
        }
        if (!root.starts_with(kInputPrefix)) {
            throw InputError("it reads " + leaf.spelling);
        }
        return inputs_.input(*findBy(stage_.inputs, root.substr(kInputPrefix.size()), &ShaderVariable::name),
                             place);
    }

    std::size_t textureOf(const scalar::Instruction& user) {
        return inputs_.texture(code_.leaves[code_.instructions[user.operands.front()].immediate].name);
    }

    /// Without mipmaps, every kind of look-up is a plain one at some coordinates.
    void makePlainLookup(const scalar::Instruction& instruction, Node& node) {
        constexpr std::size_t kPlainOperands = 6;
        const std::size_t texture = textureOf(instruction);
        if (node.operands.size() > kPlainOperands &&
            setup_.textures[texture].channel.filter == Channel::Filter::Mipmap) {
            throw InputError("it chooses the level of a mipmap");
        }
        const auto asFloat = [&](Id whole) {
            return graph_[whole].op == Op::Constant
                       ? graph_.number(
                             static_cast<float>(std::bit_cast<std::int32_t>(graph_[whole].immediate)))
                       : graph_.emit(Op::IntToFloat, {whole}, node.expression);
        };
        Ids coordinates;
        for (std::size_t axis = 0; axis < 2; ++axis) {
            const Id given = node.operands[1 + axis];
            const Id offset = asFloat(node.operands[4 + axis]);
            const auto overSide = [&](Id texels) {
                return graph_.emit(
                    Op::Divide, {texels, setup_.sizeLeaf(graph_, Uniform::Role::TextureSize, axis, texture)},
                    node.expression);
            };
            coordinates.push_back(
                graph_[given].type == ValueType::Int
                    ? overSide(graph_.emit(Op::Add,
                                           {asFloat(given), graph_.number(graph_[offset].number() + 0.5F)},
                                           node.expression))
                : graph_[offset].number() != 0
                    ? graph_.emit(Op::Add, {given, overSide(offset)}, node.expression)
                    : given);
        }
        node.operands = std::move(coordinates);
        node.immediate = static_cast<std::uint32_t>(texture);
    }

    /// GLSL before 1.20 has no constructors for arrays.
    Id buildChoice(const Node& element) {
        Node choice = element;
        choice.op = Op::Select;
        Id chosen = element.operands[1];
        for (std::uint32_t index = 1; index + 1 < element.operands.size(); ++index) {
            const Id isThis =
                graph_.add({Op::IntEqual,
                            {element.operands.front(), graph_.add({Op::Constant, {}, index, ValueType::Int})},
                            0,
                            ValueType::Bool,
                            element.expression});
            choice.operands = {isThis, element.operands[index + 1], chosen};
            chosen = graph_.add(choice);
        }
        return chosen;
    }

    Id build(Id id, ValueType type) {
        const scalar::Instruction& instruction = code_.instructions[id];
        if (instruction.isLeaf()) {
            return buildLeaf(instruction, type);
        }
        scalar::ValueName name = code_.names[instruction.name];
        name.text = glsl::nameAsWritten(name.text);
        Node node{instruction.op,
                  {},
                  0,
                  type,
                  firstExpression_ + instruction.expression,
                  std::move(name),
                  outermostFunctionOf(instruction.origin),
                  lineOf(instruction.origin)};
        for (std::size_t place = 0; place < instruction.operands.size(); ++place) {
            const Id operand = instruction.operands[place];
            node.operands.push_back(nodes_[operand][slotOf(operand, operandTypeOf(id, place, type))]);
        }
        switch (node.op) {
            case Op::Start:
                return graph_.add({Op::Constant, {}, 1, type});
            case Op::Narrow:
                if (graph_[node.operands.front()].op == Op::Constant) {
                    return node.operands.back();
                }
                node.op = Op::Both;
                break;
            case Op::Join:
                return std::accumulate(node.operands.begin() + 1, node.operands.end(), node.operands.front(),
                                       [&](Id a, Id b) {
                                           return graph_.add({Op::Either, {a, b}, 0, type, node.expression});
                                       });
            case Op::Element:
                return stage_.source->version.empty() || stage_.source->version < "130"
                           ? buildChoice(node)
                           : graph_.add(std::move(node));
            case Op::Lookup:
                makePlainLookup(instruction, node);
                break;
            case Op::Texel:
                node.immediate = instruction.immediate;
                break;
            case Op::TextureSize:
                node.op = Op::FloatToInt;
                node.operands = {setup_.sizeLeaf(graph_, Uniform::Role::TextureSize,
                                                 instruction.immediate % 2, textureOf(instruction))};
                break;
            case Op::Replace:
                node.op = Op::Select;
                break;
            case Op::DerivativeX:
            case Op::DerivativeY:
                throw InputError("it takes derivatives");
            case Op::BitCount:
            case Op::HighestBit:
            case Op::FloatToHalf:
            case Op::HalfToFloat:
                throw InputError("it counts or packs bits");
            default:
                break;
        }
        return graph_.add(std::move(node));
    }

    const StageSource& stage_;
    const StageInputs& inputs_;
    Setup& setup_;
    Graph& graph_;
    scalar::ScalarCode code_;
    std::vector<std::optional<ValueType>> ownTypes_;
    std::vector<std::array<bool, 3>> isWanted_;  ///< By ValueType, as are the nodes.
    std::vector<std::array<Id, 3>> nodes_;
    std::uint32_t firstExpression_ = 0;
};

}  // namespace

std::map<std::string, Ids> importStage(const StageSource& stage, StageKind kind, const StageInputs& inputs,
                                       Setup& setup, Graph& graph) {
    return Importer(stage, kind, inputs, setup, graph).run();
}

}  // namespace shadelab::stage
