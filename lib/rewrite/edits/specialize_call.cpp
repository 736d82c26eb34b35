// A call goes to a copy of its function, in which what its uniform arguments decide is worked out once, as
// for the sine and cosine in rotate(p, iTime).
#include <fmt/core.h>

#include "core/ranges.hpp"
#include "core/text.hpp"
#include "rewrite/clone_function.hpp"
#include "rewrite/hoisting.hpp"

namespace shadelab {
namespace {

struct Specialization {
    std::vector<const glsl::Node*> arguments;  ///< Those that are the same throughout a frame.
    glsl::Variables parameters;                ///< Theirs.
    std::vector<const glsl::Node*> values;     ///< What they decide in the function.
};

Specialization specializationOf(const CodeUnit& unit, const glsl::Node& call) {
    const glsl::Dataflow& code = *unit.dataflow;
    Specialization found;
    glsl::Dependencies dependencies = 0;
    for (std::size_t index = 0; index < call.children.size(); ++index) {
        const glsl::Variable& parameter = *call.function->parameters[index];
        std::vector<const glsl::Node*> arguments = found.arguments;
        arguments.push_back(&call[index]);
        if (!parameter.name.empty() && parameter.type.isNumeric() && canHoist(code, arguments)) {
            found.arguments = std::move(arguments);
            found.parameters.insert(&parameter);
            dependencies |= code.ownDependenciesOf(call[index]);
        }
    }
    // A compiler folds constants by itself.
    if (dependencies != 0) {
        found.values = uniformSubexpressions(code, *call.function, found.parameters);
    }
    std::erase_if(found.values, [&](const glsl::Node* value) {
        return (code.ownDependenciesOf(*value) & glsl::kOnParameter) == 0 ||
               glsl::rootVariable(*value) != nullptr ||
               unit.originOf(value->first).spelling != unit.originOf(value->first).use ||
               !unit.rangeOf(*value);
    });
    return found;
}

class SpecializeCall final : public Rewrite {
public:
    SpecializeCall() : Rewrite({.name = "specialize-call", .isExact = true, .editsToken = true}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* call : unit.dataflow->nodes()) {
            if (!glsl::callsUsersFunction(*call) || counts.shareOf(*call) <= kLeastTermShare ||
                !isWorthHoistingFrom(unit, counts, *call) || !holdsAt({&unit, call})) {
                continue;
            }
            double share = 0;
            for (const glsl::Node* value : specializationOf(unit, *call).values) {
                share += counts.shareWithInputs(*unit.dataflow, *value) /
                         counts.shareOf((*call->function->definition)[0]);
            }
            if (share * counts.shareOf(*call) > kLeastCallShare) {
                found.push_back({call, std::min(share, 1.0) * counts.shareOf(*call)});
            }
        }
        return found;
    }

    // Only for a small function, and for a call that its text stands for alone.
    [[nodiscard]] bool holdsAt(const Occurrence& at) const override {
        const glsl::Node& call = *at.node;
        const glsl::Function& function = *call.function;
        const auto isLarge = [](const glsl::Node* node) {
            return node->kind == glsl::Node::Kind::Loop || glsl::callsUsersFunction(*node);
        };
        return at.unit->originOf(call.first).spelling == at.unit->originOf(call.first).use &&
               function.definition->index < call.index && hasPlaceToHoistTo(*at.unit, call) &&
               hasPlaceToHoistTo(*at.unit, (*function.definition)[0]) && !canHoist(at.code(), {&call}) &&
               std::ranges::none_of(at.unit->program->subtree(*function.definition), isLarge) &&
               isWrittenIn(*at.unit, at.unit->originOf(function.nameToken).spelling, &function);
    }

    void apply(const Occurrence& at, const Amount& /*amount*/, glsl::Emitter& out) const override {
        const glsl::Function& function = *at.node->function;
        const Specialization parts = specializationOf(*at.unit, *at.node);
        const std::vector<glsl::Code> arguments =
            mapped(parts.arguments, [&](const glsl::Node* argument) { return out.code(*argument); });
        std::vector<std::string> parameters;
        for (const glsl::Variable* parameter : parts.parameters) {
            parameters.push_back(fmt::format("{} {}", glsl::typeName(parameter->type), parameter->name));
        }
        glsl::Emitter copy = out.branch();
        for (const glsl::Node* value : parts.values) {
            const std::string name = newNameFor(*value, out);
            const std::string formula = out.newName(name + "For");
            const std::string header =
                fmt::format("{} {}({})", glsl::typeName(value->type), formula, join(parameters, ", "));
            out.declareBefore(*at.node->owner,
                              functionReturning(at.code(), header, out.code(*value), {value}, out));
            declareHoisted(at, value->type, name, glsl::call(formula, arguments), parts.arguments, out);
            copy.replace(*value, {name});
        }
        const std::string name = out.newName(fmt::format("{}Fixed", function.name));
        copy.replaceToken(function.nameToken, name);
        out.declareBefore(*at.node->owner,
                          fmt::format("// {}(), for one call in {}().\n{}\n\n", function.name,
                                      at.node->owner->name, copy.code(*function.definition).text));
        out.replaceToken(at.node->first, name);
    }

    [[nodiscard]] std::string describe(const Site& site, double /*amount*/) const override {
        return fmt::format("The part of {} that is the same for every pixel is worked out once",
                           excerptOf(site));
    }
};

}  // namespace

const Rewrite& specializeCall() {
    static const SpecializeCall rewrite;
    return rewrite;
}

}  // namespace shadelab
