#include "rewrite/stage/spelling.hpp"

#include <fmt/core.h>

#include "core/ranges.hpp"
#include "hosts/generated_pass.hpp"

namespace shadelab::stage {
namespace {

using glsl::Code;

struct SpellingRow {
    Op op;
    const char* symbol = nullptr;    ///< Between two operands.
    const char* function = nullptr;  ///< For vectors only, if there is a symbol too.
    unsigned mayBeScalar = 0;        ///< A bit for each operand. Those of a function must then all be.
    bool isUnsigned = false;
};

constexpr SpellingRow kSpellings[] = {
    {Op::Add, "+", nullptr, 3},
    {Op::Subtract, "-", nullptr, 3},
    {Op::Multiply, "*", nullptr, 3},
    {Op::Divide, "/", nullptr, 3},
    {Op::Abs, nullptr, "abs"},
    {Op::Min, nullptr, "min", 2},
    {Op::Max, nullptr, "max", 2},
    {Op::Sign, nullptr, "sign"},
    {Op::Floor, nullptr, "floor"},
    {Op::Ceil, nullptr, "ceil"},
    {Op::Trunc, nullptr, "trunc"},
    {Op::Round, nullptr, "round"},
    {Op::Fract, nullptr, "fract"},
    {Op::Sqrt, nullptr, "sqrt"},
    {Op::InverseSqrt, nullptr, "inversesqrt"},
    {Op::Exp2, nullptr, "exp2"},
    {Op::Log2, nullptr, "log2"},
    {Op::Sin, nullptr, "sin"},
    {Op::Cos, nullptr, "cos"},
    {Op::Pow, nullptr, "pow"},
    {Op::Exp, nullptr, "exp"},
    {Op::Log, nullptr, "log"},
    {Op::Tan, nullptr, "tan"},
    {Op::Asin, nullptr, "asin"},
    {Op::Acos, nullptr, "acos"},
    {Op::Atan, nullptr, "atan"},
    {Op::Atan2, nullptr, "atan"},
    {Op::Mod, nullptr, "mod", 2},
    {Op::Mix, nullptr, "mix", 4},
    {Op::Clamp, nullptr, "clamp", 6},
    {Op::Step, nullptr, "step", 1},
    {Op::Smoothstep, nullptr, "smoothstep", 3},
    {Op::Less, "<", "lessThan"},
    {Op::LessOrEqual, "<=", "lessThanEqual"},
    {Op::Equal, "==", "equal"},
    {Op::IntLess, "<"},
    {Op::IntEqual, "=="},
    {Op::Both, "&&"},
    {Op::Either, "||"},
    {Op::IntAdd, "+"},
    {Op::IntSubtract, "-"},
    {Op::IntMultiply, "*"},
    {Op::IntDivide, "/"},
    {Op::IntRemainder, "%"},
    {Op::UintRemainder, "%", nullptr, 0, true},
    {Op::IntMin, nullptr, "min"},
    {Op::IntMax, nullptr, "max"},
    {Op::BitAnd, "&"},
    {Op::BitOr, "|"},
    {Op::BitXor, "^"},
    {Op::ShiftLeft, "<<"},
    {Op::IntShiftRight, ">>"},
    {Op::UintLess, "<", nullptr, 0, true},
    {Op::UintDivide, "/", nullptr, 0, true},
    {Op::UintShiftRight, ">>", nullptr, 0, true},
    {Op::UintMin, nullptr, "min", 0, true},
    {Op::UintMax, nullptr, "max", 0, true},
};

/// Whether it is float(condition).
bool convertsBool(const Graph& graph, Id id) {
    const auto is = [&](std::size_t place, float value) {
        const Node& operand = graph[graph[id].operands[place]];
        return operand.op == Op::Constant && operand.type == ValueType::Float && operand.number() == value;
    };
    return (graph[id].op == Op::Select || graph[id].op == Op::Merge) && is(1, 1) && is(2, 0);
}

Ids operandsAt(const Graph& graph, const Ids& components, std::size_t place) {
    return mapped(components, [&](Id id) { return graph[id].operands[place]; });
}

bool areAllOne(const Ids& ids) {
    return std::ranges::count(ids, ids.front()) == std::ssize(ids);
}

Code spellRow(const Graph& graph, const Ids& components, const SpellingRow& row, const OperandCode& codeOf) {
    const Node& first = graph[components.front()];
    std::vector<Ids> operands;
    unsigned areScalar = 0;
    for (std::size_t place = 0; place < first.operands.size(); ++place) {
        operands.push_back(operandsAt(graph, components, place));
        areScalar |= areAllOne(operands.back()) ? row.mayBeScalar & 1U << place : 0;
    }
    const auto isNegative = [&](Id id) { return graph[id].op == Op::Constant && graph[id].number() < 0; };
    std::vector<Code> codes;
    for (std::size_t place = 0; place < operands.size(); ++place) {
        if ((areScalar >> place & 1) != 0 && (row.symbol != nullptr || areScalar == row.mayBeScalar)) {
            operands[place].resize(1);
        }
        codes.push_back(row.isUnsigned ? glsl::call("uint", {codeOf(operands[place])})
                                       : codeOf(operands[place]));
    }
    if (row.op == Op::Add && std::ranges::all_of(operands.back(), isNegative)) {
        return glsl::binary(
            codes.front(), "-",
            glsl::literal({glsl::Type::Base::Float, static_cast<int>(operands.back().size())},
                          mapped(operands.back(), [&](Id id) { return -double{graph[id].number()}; })));
    }
    const Code code = row.symbol != nullptr && (row.function == nullptr || components.size() == 1)
                          ? glsl::binary(codes.front(), row.symbol, codes.back())
                          : glsl::call(row.function, codes);
    return row.isUnsigned && first.type == ValueType::Int ? glsl::call("int", {code}) : code;
}

}  // namespace

std::string typeNameOf(ValueType type, std::size_t components) {
    return glsl::typeName({type == ValueType::Float ? glsl::Type::Base::Float
                           : type == ValueType::Int ? glsl::Type::Base::Int
                                                    : glsl::Type::Base::Bool,
                           static_cast<int>(components)});
}

Code literalFor(const Graph& graph, const Ids& components) {
    const ValueType type = graph[components.front()].type;
    Code code = glsl::literal(glsl::builtInType(typeNameOf(type, components.size())).value_or(glsl::Type()),
                              mapped(components, [&](Id id) {
                                  return type == ValueType::Float
                                             ? double{graph[id].number()}
                                             : std::bit_cast<std::int32_t>(graph[id].immediate);
                              }));
    // Operators are written with spaces, so a minus sign cannot run into one.
    code.precedence = std::max(code.precedence, glsl::Precedence::Unary);
    return code;
}

bool worksOnVectors(const Graph& graph, Id id, Id other) {
    const Node& node = graph[id];
    if (node.op == Op::Element) {
        return node.operands.front() == graph[other].operands.front() &&
               node.operands.size() == graph[other].operands.size();
    }
    if (node.op == Op::Texel || node.op == Op::Select || node.op == Op::Merge) {
        return node.operands.front() == graph[other].operands.front() ||
               (convertsBool(graph, id) && convertsBool(graph, other));
    }
    const SpellingRow* row = findBy(kSpellings, node.op, &SpellingRow::op);
    return row != nullptr
               ? node.type == ValueType::Float || (row->symbol != nullptr && row->function != nullptr)
               : node.op != Op::Dot && node.op != Op::Lookup && node.op != Op::UintToFloat &&
                     node.op != Op::FloatToUint;
}

Code spellOperation(const Graph& graph, const Ids& components, const OperandCode& codeOf) {
    const Node& first = graph[components.front()];
    const auto operand = [&](std::size_t place) { return codeOf(operandsAt(graph, components, place)); };
    const auto prefixed = [&](const char* symbol) {
        return Code{symbol + operand(0).textAt(glsl::Precedence::Postfix), glsl::Precedence::Unary};
    };
    const std::string type = typeNameOf(first.type, components.size());
    switch (first.op) {
        case Op::Select:
        case Op::Merge:
            if (std::ranges::all_of(components, [&](Id id) { return convertsBool(graph, id); })) {
                return glsl::call(type, {operand(0)});
            } else {
                const Code test = codeOf({first.operands.front()});
                const Code whenTrue = operand(1);
                return glsl::conditional(test, whenTrue, operand(2));
            }
        case Op::Element: {
            std::vector<Code> elements;
            for (std::size_t place = 1; place < first.operands.size(); ++place) {
                elements.push_back(operand(place));
            }
            return {fmt::format("{}[{}]", glsl::call(type + "[]", elements).text,
                                codeOf({first.operands.front()}).text)};
        }
        case Op::Dot: {
            const auto middle = first.operands.begin() + std::ssize(first.operands) / 2;
            return glsl::call(
                "dot", {codeOf({first.operands.begin(), middle}), codeOf({middle, first.operands.end()})});
        }
        case Op::Negate:
            return prefixed("-");
        case Op::Not:
            return components.size() == 1 ? prefixed("!") : glsl::call("not", {operand(0)});
        case Op::Saturate:
            return glsl::call("clamp", {operand(0), {"0.0"}, {"1.0"}});
        case Op::IntToFloat:
        case Op::FloatToInt:
            return glsl::call(type, {operand(0)});
        case Op::UintToFloat:
        case Op::FloatToUint:
            return glsl::call(type, {glsl::call("uint", {operand(0)})});
        default:
            return spellRow(graph, components, *findBy(kSpellings, first.op, &SpellingRow::op), codeOf);
    }
}

const glsl::Names& reservedWords() {
    static const glsl::Names words = [] {
        // Some of these are keywords only in a later version than the author's, and others are the hosts'
        // own.
        glsl::Names names = glsl::wordsIn(
            "fragCoord iResolution textureSize dot not clamp uint texture texture2D main mainImage sample "
            "filter flat smooth layout buffer shared half fixed input output "
            "common active partition patch precise noperspective centroid coherent restrict resource "
            "subroutine superp lowp mediump highp "
            "precision invariant global MVP MVPMatrix Position VertexCoord LUTTexCoord TexCoord Texture "
            "Source SourceSize InputSize "
            "TextureSize PRECISION VARYING ATTRIBUTE VERTEX FRAGMENT");
        names.insert({kCornerName, kColorName, kOutputSizeName, kIsGlslEsName, kMediumPrecisionName});
        for (const SpellingRow& row : kSpellings) {
            names.emplace(row.function != nullptr ? row.function : "");
        }
        return names;
    }();
    return words;
}

}  // namespace shadelab::stage
