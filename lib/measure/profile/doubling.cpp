// The piece runs, what it changed is put back, and it runs again. A compiler would merge the two, so every
// input of the second run is XORed with a zero that comes from a uniform. For an input that the next
// iteration of a loop makes from the piece's results, that zero also comes from the first run's. The two runs
// then wait for each other just where two iterations do.
#include "measure/profile/doubling.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/text.hpp"
#include "language/syntax/tree_edits.hpp"

namespace shadelab {
namespace {

constexpr const char* kDependentZero = "shadelab_mask";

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
void makeReadOpaque(const glsl::Node& name, const std::string& mask, glsl::TreeEdits& edits) {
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

Doubler::Doubler(const CodeUnit& unit) : unit_(unit) {
    findVarying();
}

bool Doubler::varies(const glsl::Node& expression) const {
    return std::ranges::any_of(unit_.program->subtree(expression), [&](const glsl::Node* node) {
        return (node->kind == glsl::Node::Kind::Name && varying_.contains(node->variable)) ||
               glsl::callsUsersFunction(*node);
    });
}

bool Doubler::runsUnevenly(const glsl::Node& write, const glsl::Variable& variable) const {
    // Compilers unroll loops of up to about this many iterations.
    constexpr double kMostUnrolled = 32;
    for (const glsl::Node* outer = write.parent; outer != nullptr; outer = outer->parent) {
        if (outer->kind == glsl::Node::Kind::Loop) {
            const std::optional<glsl::CountedLoop> loop = unit_.usage->counted(*outer);
            if (!loop || loop->iterations.value_or(kMostUnrolled + 1) > kMostUnrolled) {
                return true;
            }
        }
        if (glsl::isDeclaredIn(variable, *outer)) {
            return false;
        }
        if (outer->kind == glsl::Node::Kind::If || outer->kind == glsl::Node::Kind::Switch) {
            return true;
        }
    }
    return true;
}

void Doubler::findVarying() {
    varying_.insert(unit_.entry->parameters.begin(), unit_.entry->parameters.end());
    for (const glsl::Variable& variable : unit_.program->variables) {
        const auto isUneven = [&](const glsl::Node* write) {
            return write->kind == glsl::Node::Kind::Call || runsUnevenly(*write, variable);
        };
        if (variable.storage >= glsl::Variable::Storage::Uniform ||
            std::ranges::any_of(unit_.usage->writesOf(variable), isUneven)) {
            varying_.insert(&variable);
        }
    }
    for (std::size_t known = 0; std::exchange(known, varying_.size()) != varying_.size();) {
        for (const glsl::Node* node : unit_.program->nodes) {
            if (node->kind == glsl::Node::Kind::Declarator && varies(*node)) {
                varying_.insert(node->variable);
            } else if (node->kind == glsl::Node::Kind::Assign && varies(*node)) {
                varying_.insert(glsl::rootVariable((*node)[0]));
            }
            for (std::size_t index = 0; glsl::callsUsersFunction(*node) && index < node->children.size();
                 ++index) {
                if (varies((*node)[index])) {
                    varying_.insert(node->function->parameters[index]);
                }
            }
        }
    }
}

bool Doubler::canDouble(const glsl::Node& node) const {
    const bool isCondition =
        node.parent != nullptr && node.parent->kind == glsl::Node::Kind::If && !node.isStatement();
    const bool startsLoop = node.parent != nullptr && node.parent->kind == glsl::Node::Kind::Loop &&
                            &(*node.parent)[glsl::kLoopBody] != &node;
    const bool isPiece = isCondition || node.kind == glsl::Node::Kind::Expression ||
                         node.kind == glsl::Node::Kind::Declaration || node.kind == glsl::Node::Kind::Loop ||
                         (node.kind == glsl::Node::Kind::Return && !node.children.empty());
    if (!isPiece || startsLoop || !varies(node)) {
        return false;
    }
    // Saving an array would cost more than most statements.
    const glsl::Effects effects = unit_.usage->effectsOf(workOf(node));
    return !effects.leaves && std::ranges::none_of(effects.writes, [](const glsl::Variable* variable) {
        return variable->type.length != 0;
    });
}

glsl::Variables Doubler::resultsOf(const glsl::Node& statement) const {
    glsl::Variables results = unit_.usage->effectsOf(statement).writes;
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
    const auto isDependent = [&](const glsl::Node* node) {
        return node->kind == glsl::Node::Kind::Name && dependents.contains(node->variable);
    };
    for (std::size_t known = 0; std::exchange(known, dependents.size()) != dependents.size();) {
        for (const glsl::Node* other : unit_.program->subtree(*loop)) {
            const bool isSimple =
                other->kind == glsl::Node::Kind::Expression || other->kind == glsl::Node::Kind::Declaration;
            if (isSimple && std::ranges::any_of(unit_.program->subtree(*other), isDependent)) {
                dependents.merge(resultsOf(*other));
            }
        }
    }
    return dependents;
}

void Doubler::makeReadsOpaque(const glsl::Node& work, int run, glsl::TreeEdits& edits) const {
    const glsl::Variables written = unit_.usage->effectsOf(work).writes;
    const std::optional<glsl::Variables> fedBack = work.isStatement() ? dependentsInLoop(work) : std::nullopt;
    for (const glsl::Node* inner : unit_.program->subtree(work)) {
        if (inner->kind == glsl::Node::Kind::Name && !inner->mustBeConstant &&
            varying_.contains(inner->variable) && !written.contains(inner->variable) &&
            !glsl::isDeclaredIn(*inner->variable, work)) {
            const bool waits = !fedBack || fedBack->contains(inner->variable);
            makeReadOpaque(*inner, waits ? kDependentZero : fmt::format("shadelab_zero << {}", run), edits);
        }
    }
}

std::string Doubler::extraRun(const glsl::Node& work, int run) const {
    std::string saving;
    std::string restoring;
    std::string bits = run == 0 ? "0" : kDependentZero;
    for (const glsl::Variable* variable : unit_.usage->effectsOf(work).writes) {
        const std::string saved = fmt::format("shadelab_{}", variable->token);
        saving += fmt::format("{} {} = {}; ", glsl::typeName(variable->type), saved, variable->name);
        restoring += fmt::format("{} = {}; ", variable->name,
                                 varying_.contains(variable) ? opaque(saved, variable->type) : saved);
    }
    for (const glsl::Variable* variable : resultsOf(work)) {
        bits += foldedBits(std::string(variable->name), variable->type);
    }
    glsl::TreeEdits edits(*unit_.program);
    if (run > 0) {
        makeReadsOpaque(work, run, edits);
    }
    std::string code = edits.result(work);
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
        if (varying_.contains(variable) && !variable->isConst) {
            after +=
                fmt::format("{} = {}; ", variable->name, opaque(std::string(variable->name), variable->type));
        }
    }
    glsl::TreeEdits edits(*unit_.program);
    makeReadsOpaque(work, extraRuns, edits);
    edits.surround(glsl::statementOf(node), before, after);
    return opaqueHelpers() + edits.result();
}

std::string withEmptyEntry(const CodeUnit& unit) {
    const glsl::Function& entry = *unit.entry;
    // A model's result still depends on the light's direction, so that the lab's work on each light stays.
    const bool isModel = entry.result.isFloating() && entry.parameters.size() > 1;
    glsl::TreeEdits edits(*unit.program);
    edits.runFirst((*entry.definition)[0],
                   isModel ? fmt::format("return {};", entry.parameters[entry.name == "BRDF" ? 0 : 1]->name)
                           : "return;");
    return edits.result();
}

}  // namespace shadelab
