// The piece runs, what it changed is put back, and it runs again. A compiler would merge the two, so every
// input of the second run is XORed with a zero that comes from a uniform. For an input that the next
// iteration of a loop makes from the piece's results, that zero also comes from the first run's. The two runs
// then wait for each other just where two iterations do.
#include "measure/profile/doubling.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "language/syntax/emitter.hpp"

namespace shadelab {
namespace {

constexpr const char* kDependentZero = "shadelab_mask";
/// A compiler can work out what depends on no more than these, by unrolling loops and inlining calls.
constexpr glsl::Dependencies kFoldable = glsl::kOnIteration | glsl::kOnParameter | glsl::kOnState;

std::string opaqueHelpers() {
    std::string code = "uniform int shadelab_zero = 0; int shadelab_mask = 0;";
    for (int rows = 1; rows <= 4; ++rows) {
        const auto name = [&](glsl::Type::Base base) { return glsl::typeName({base, rows}); };
        code += fmt::format(
            "{0} shadelab_opaque({0} x, int mask) {{ return intBitsToFloat(floatBitsToInt(x) ^ mask); }}"
            "{1} shadelab_opaque({1} x, int mask) {{ return x ^ mask; }}"
            "{2} shadelab_opaque({2} x, int mask) {{ return x ^ uint(mask); }}"
            "{3} shadelab_opaque({3} x, int mask) {{ return x; }}",
            name(glsl::Type::Base::Float), name(glsl::Type::Base::Int), name(glsl::Type::Base::Uint),
            name(glsl::Type::Base::Bool));
    }
    return code;
}

std::string opaque(const std::string& value, const glsl::Type& type,
                   const std::string& mask = kDependentZero) {
    if (type.length != 0 || type.base == glsl::Type::Base::Sampler) {
        return value;
    }
    std::vector<std::string> parts;
    for (int column = 0; type.isMatrix() && column < type.columns; ++column) {
        parts.push_back(opaque(fmt::format("{}[{}]", value, column), type.element(), mask));
    }
    for (const auto& member : type.structure != nullptr ? std::span(type.structure->members)
                                                        : std::span<const glsl::Structure::Member>()) {
        parts.push_back(opaque(fmt::format("{}.{}", value, member.name), member.type, mask));
    }
    return parts.empty() ? fmt::format("shadelab_opaque({}, {})", value, mask)
                         : glsl::typeName(type) + "(" + join(parts, ", ") + ")";
}

std::string foldedBits(const std::string& value, const glsl::Type& type) {
    constexpr std::size_t kMostScalars = 32;
    std::string bits;
    for (const auto& [scalar, base] : glsl::scalarsOf(value, type, kMostScalars)) {
        bits += fmt::format(" ^ {}({})", base == glsl::Type::Base::Float ? "floatBitsToInt" : "int", scalar);
    }
    return bits;
}

/// Wraps all of a[i].x, given its name, so that only the part which is read costs anything.
void makeReadOpaque(const glsl::Node& name, const std::string& mask, glsl::Emitter& edits) {
    const glsl::Node* read = &name;
    while (
        (read->parent->kind == glsl::Node::Kind::Member || read->parent->kind == glsl::Node::Kind::Index) &&
        &(*read->parent)[0] == read) {
        read = read->parent;
    }
    if (read->type.isNumeric() && !read->type.isMatrix()) {
        edits.wrap(*read, "shadelab_opaque(", fmt::format(", {})", mask));
    } else if (read == &name) {
        edits.replaceToken(name.first, opaque(std::string(name.text), name.type, mask));
    }
}

/// What is evaluated again: the value of a return, and otherwise the node itself.
const glsl::Node& workOf(const glsl::Node& node) {
    return node.kind == glsl::Node::Kind::Return ? node[0] : node;
}

}  // namespace

bool Doubler::varies(const glsl::Variable& variable) const {
    const auto [entry, isNew] = varies_.try_emplace(&variable);
    if (isNew) {
        entry->second = (unit_.dataflow->dependenciesOf(variable) & ~kFoldable) != 0;
    }
    return entry->second;
}

bool Doubler::canDouble(const glsl::Node& node) const {
    const bool isCondition =
        node.parent != nullptr && node.parent->kind == glsl::Node::Kind::If && !node.isStatement();
    const bool startsLoop = node.parent != nullptr && node.parent->kind == glsl::Node::Kind::Loop &&
                            &(*node.parent)[glsl::kLoopBody] != &node;
    const bool isPiece = isCondition || node.kind == glsl::Node::Kind::Expression ||
                         node.kind == glsl::Node::Kind::Declaration || node.kind == glsl::Node::Kind::Loop ||
                         (node.kind == glsl::Node::Kind::Return && !node.children.empty());
    const auto isUnknown = [&](const glsl::Node* inner) {
        return (unit_.dataflow->dependenciesOf(*inner) & ~kFoldable) != 0;
    };
    if (!isPiece || startsLoop || std::ranges::none_of(unit_.program->subtree(node), isUnknown)) {
        return false;
    }
    // Saving an array would cost more than most statements.
    const glsl::Effects effects = unit_.dataflow->effectsOf(workOf(node));
    return !effects.leaves && std::ranges::none_of(effects.writes, [](const glsl::Variable* variable) {
        return variable->type.length != 0;
    });
}

glsl::Variables Doubler::resultsOf(const glsl::Node& statement) const {
    glsl::Variables results = unit_.dataflow->effectsOf(statement).writes;
    for (const glsl::Node* child : statement.children) {
        if (child->kind == glsl::Node::Kind::Declarator) {
            results.insert(child->variable);
        }
    }
    return results;
}

std::optional<glsl::Variables> Doubler::dependentsInLoop(const glsl::Node& statement) const {
    const glsl::Node* loop = glsl::enclosing(statement, glsl::Node::Kind::Loop);
    if (loop == nullptr) {
        return std::nullopt;
    }
    glsl::Variables dependents = resultsOf(statement);
    unit_.dataflow->trace(unit_.program->subtree(statement), glsl::Dataflow::Toward::Users, true,
                          [&](const glsl::Value& value) {
                              const bool isInLoop = value.node != nullptr && loop->holds(*value.node);
                              if (isInLoop && value.kind == glsl::Value::Kind::Definition) {
                                  dependents.insert(std::get<const glsl::Variable*>(value.place));
                              }
                              // A branch that depends on the statement is predicted, and nothing waits for
                              // it.
                              return isInLoop && (value.kind != glsl::Value::Kind::Merge ||
                                                  value.place != glsl::Place() ||
                                                  value.node->kind == glsl::Node::Kind::Call);
                          });
    return dependents;
}

void Doubler::makeReadsOpaque(const glsl::Node& work, int run, glsl::Emitter& edits) const {
    const glsl::Variables written = unit_.dataflow->effectsOf(work).writes;
    const std::optional<glsl::Variables> fedBack = work.isStatement() ? dependentsInLoop(work) : std::nullopt;
    for (const glsl::Node* inner : unit_.program->subtree(work)) {
        if (inner->kind == glsl::Node::Kind::Name && !inner->mustBeConstant && varies(*inner->variable) &&
            !written.contains(inner->variable) && !glsl::isDeclaredIn(*inner->variable, work)) {
            const bool waits = !fedBack || fedBack->contains(inner->variable);
            makeReadOpaque(*inner, waits ? kDependentZero : fmt::format("shadelab_zero << {}", run), edits);
        }
    }
}

std::string Doubler::extraRun(const glsl::Node& work, int run) const {
    std::string saving;
    std::string restoring;
    std::string bits = run == 0 ? "0" : kDependentZero;
    for (const glsl::Variable* variable : unit_.dataflow->effectsOf(work).writes) {
        const std::string saved = fmt::format("shadelab_{}", variable->token);
        saving += fmt::format("{} {} = {}; ", glsl::typeName(variable->type), saved, variable->name);
        restoring += fmt::format("{} = {}; ", variable->name,
                                 varies(*variable) ? opaque(saved, variable->type) : saved);
    }
    for (const glsl::Variable* variable : resultsOf(work)) {
        bits += foldedBits(std::string(variable->name), variable->type);
    }
    glsl::Emitter edits(*unit_.program);
    if (run > 0) {
        makeReadsOpaque(work, run, edits);
    }
    std::string code = edits.code(work).text;
    if (!work.isStatement()) {
        code = fmt::format("{} shadelab_result = ({});", glsl::typeName(work.type), code);
        bits += foldedBits("shadelab_result", work.type);
    }
    return fmt::format("{{ {}{} shadelab_mask = ({}) & shadelab_zero; {}}}", saving, code, bits, restoring);
}

std::string Doubler::repeated(const glsl::Node& node, int extraRuns) const {
    const glsl::Node& work = workOf(node);
    std::string before;
    for (int run = 0; run < extraRuns; ++run) {
        before += extraRun(work, run);
    }
    // The extra runs must not be dead code where no input of the last depends on them.
    std::string after;
    for (const glsl::Variable* variable : work.isStatement() ? resultsOf(work) : glsl::Variables()) {
        if (varies(*variable) && !variable->isConst) {
            after +=
                fmt::format("{} = {}; ", variable->name, opaque(std::string(variable->name), variable->type));
        }
    }
    glsl::Emitter edits(*unit_.program);
    makeReadsOpaque(work, extraRuns, edits);
    edits.surround(glsl::statementOf(node), before, after);
    return opaqueHelpers() + edits.result();
}

std::string withEmptyEntry(const CodeUnit& unit) {
    const glsl::Function& entry = *unit.entry;
    // A model's result still depends on the light's direction, so that the lab's work on each light stays.
    const bool isModel = entry.result.isFloating() && entry.parameters.size() > 1;
    glsl::Emitter edits(*unit.program);
    edits.runFirst((*entry.definition)[0],
                   isModel ? fmt::format("return {};", entry.parameters[entry.name == "BRDF" ? 0 : 1]->name)
                   // The triangles are still drawn.
                   : unit.stage == StageKind::Vertex
                       ? "gl_Position = shadelab_clipFromObject * vec4(shadelab_objectPosition, 1.0); return;"
                       : "return;");
    return edits.result();
}

}  // namespace shadelab
