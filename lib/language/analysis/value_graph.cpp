// GLSL has no goto, so one walk over each function finds the definition that reaches every use. After an if,
// a merge joins what its branches left. A loop or a switch starts with one merge for each variable that it
// changes. Every definition within feeds that merge, which so also stands for the variable wherever a jump
// lands. Globals, parameters and results have one value each, for all calls.
#include "language/analysis/value_graph.hpp"

#include <utility>

#include "language/analysis/loops.hpp"

namespace shadelab::glsl {
namespace {

int componentsOf(const Type& type) {
    return type.isNumeric() && !type.isMatrix() ? type.rows : 1;
}

/// Whether component i of the result is made from component i of each operand, and from no other.
bool actsOnEachComponent(const Node& node) {
    static const Names mixing = wordsIn("normalize cross reflect refract faceforward");
    return !isLookup(node) && !(node.kind == Node::Kind::Call && mixing.contains(node.text)) &&
           std::ranges::none_of(node.children, [](const Node* child) { return child->type.isMatrix(); });
}

const Structure::Member* memberOf(const Node& node) {
    return node.kind == Node::Kind::Member && node[0].type.structure != nullptr
               ? &*std::ranges::find(node[0].type.structure->members, node.text, &Structure::Member::name)
               : nullptr;
}

constexpr std::uint16_t route(int from, int to) {
    return static_cast<std::uint16_t>(1 << (4 * to + from));
}

class ValueGraphBuilder {
public:
    ValueGraphBuilder(const Dataflow& code, const UniformKinds& kinds) : code_(code), kinds_(kinds) {
        for (const Node* node : code.program().nodes) {
            add(Value::Kind::Expression, node, {}, node->type);
        }
    }

    std::vector<Value> build() && {
        path_ = addMerge(nullptr);
        for (const Node* node : code_.program().nodes) {
            if (node->parent == nullptr && node->kind == Node::Kind::Declaration) {
                addStatement(*node);
            }
        }
        for (const Function* function : code_.functions()) {
            current_.clear();
            path_ = pathInto(*function);
            for (const Variable* parameter : function->parameters) {
                current_[parameter] = shared(parameter, parameter->type);
            }
            addStatement((*function->definition)[0]);
        }
        return std::move(values_);
    }

private:
    using Definitions = std::map<const Variable*, std::size_t, DeclaredEarlier>;

    /// A loop or a switch that the walk is in.
    struct OpenStatement {
        const Node* node = nullptr;
        std::size_t exit = 0;  ///< Depends on all that decides where it goes.
        Definitions merges;
    };

    std::size_t add(Value::Kind kind, const Node* node, Place place, const Type& type) {
        values_.push_back({kind, node, place, componentsOf(type)});
        return values_.size() - 1;
    }

    std::size_t addMerge(const Node* node, const Variable* variable = nullptr) {
        return variable != nullptr ? add(Value::Kind::Merge, node, variable, variable->type)
                                   : add(Value::Kind::Merge, node, {}, {});
    }

    void connect(std::size_t from, std::size_t to, Edge::Kind kind = Edge::Kind::Operand,
                 std::uint16_t routing = Edge::kEachComponent) {
        routing = kind == Edge::Kind::Control ? Edge::kAllComponents : routing;
        values_[to].inputs.push_back({from, kind, routing});
        values_[from].users.push_back({to, kind, routing});
    }

    [[nodiscard]] std::array<Dependencies, 4> sourcesOf(const Variable& variable) const {
        const auto all = [](Dependencies bits) { return std::array{bits, bits, bits, bits}; };
        const Function& entry = *code_.functions().back();
        const bool isGiven = std::ranges::count(entry.parameters, &variable) > 0;
        if (variable.name == "gl_FragCoord" ||
            (isGiven && entry.name == "mainImage" && !variable.passesOut)) {
            return {kOnX, kOnY, kOnVarying, kOnVarying};
        }
        switch (variable.storage) {
            case Variable::Storage::Uniform:
                return all(kinds_ ? kinds_(variable.name) : kOnUniform);
            case Variable::Storage::Parameter:
                return all(isGiven ? kOnVarying : kOnParameter);
            case Variable::Storage::Global:
                // The lab sets those of its own that have no initializer.
                return all(!code_.writesOf(variable).empty()        ? kOnState
                           : code_.onlyValueOf(variable) == nullptr ? kOnVarying
                                                                    : 0);
            default:
                return all(kOnVarying);
        }
    }

    std::size_t shared(Place place, const Type& type) {
        const auto [found, isNew] = shared_.try_emplace(place, values_.size());
        if (isNew) {
            add(Value::Kind::Shared, nullptr, place, type);
            if (const auto* variable = std::get_if<const Variable*>(&place)) {
                values_.back().sources = sourcesOf(**variable);
            }
        }
        return found->second;
    }

    std::size_t pathInto(const Function& function) {
        return paths_.contains(&function) ? paths_[&function] : paths_[&function] = addMerge(nullptr);
    }

    std::size_t passedOut(const Variable& parameter) {
        return passedOut_.contains(&parameter)
                   ? passedOut_[&parameter]
                   : passedOut_[&parameter] = add(Value::Kind::Shared, nullptr, &parameter, parameter.type);
    }

    std::size_t valueOf(const Variable& variable) {
        return current_.contains(&variable) ? current_[&variable] : shared(&variable, variable.type);
    }

    /// Returns the definition, which has no inputs yet.
    std::size_t define(const Variable& variable, const Node& node) {
        const std::size_t definition = add(Value::Kind::Definition, &node, &variable, variable.type);
        if (variable.storage > Variable::Storage::Parameter) {
            connect(definition, shared(&variable, variable.type), Edge::Kind::Store);
            connect(path_, definition, Edge::Kind::Control);
            return definition;
        }
        current_[&variable] = definition;
        for (const OpenStatement& outer : open_) {
            if (outer.merges.contains(&variable)) {
                connect(definition, outer.merges.at(&variable));
            }
        }
        if (variable.passesOut) {
            connect(definition, passedOut(variable));
            connect(path_, passedOut(variable), Edge::Kind::Control);
        }
        return definition;
    }

    /// Stores a value in a variable, or in a part of one such as a[i].x.
    void store(const Node& target, const Node& writer, std::size_t value) {
        const Variable& variable = *rootVariable(target);
        const std::size_t before = valueOf(variable);
        const std::size_t definition = define(variable, writer);
        const Node& part = ungrouped(target);
        std::uint16_t written = part.kind == Node::Kind::Name ? Edge::kEachComponent : Edge::kAllComponents;
        std::uint16_t kept = part.kind == Node::Kind::Name ? 0 : Edge::kEachComponent;
        if (part.kind == Node::Kind::Member && part[0].kind == Node::Kind::Name &&
            memberOf(part) == nullptr) {
            written = 0;
            int from = 0;
            for (const int component : swizzleOf(variable.type, part.text)) {
                written |= route(from++, component);
                kept &= ~route(component, component);
            }
        }
        connect(value, definition, Edge::Kind::Operand, written);
        for (const Node* inner = &part; inner->kind != Node::Kind::Name; inner = &ungrouped((*inner)[0])) {
            if (inner->kind == Node::Kind::Index) {
                connect((*inner)[1].index, definition, Edge::Kind::Control);
            } else if (const Structure::Member* member = memberOf(*inner)) {
                connect(value, shared(member, member->type), Edge::Kind::Member);
            }
        }
        if (kept != 0) {
            connect(before, definition, Edge::Kind::Operand, kept);
        }
        // After ?, && or ||, the store may not happen.
        for (const Node* inner = &writer; inner->parent != nullptr && !inner->isStatement();
             inner = inner->parent) {
            const Node& outer = *inner->parent;
            if ((outer.kind == Node::Kind::Conditional || outer.text == "&&" || outer.text == "||") &&
                inner != &outer[0]) {
                connect(before, definition);
                connect(outer[0].index, definition, Edge::Kind::Control);
            }
        }
    }

    void addCall(const Node& node) {
        const Function& function = *node.function;
        const bool isDefined = function.definition != nullptr;
        if (isDefined) {
            values_[node.index].place = &function;
            connect(shared(&function, function.result), node.index, Edge::Kind::Result);
            connect(path_, pathInto(function), Edge::Kind::Argument);
        } else if (isLookup(node) || function.origin != Function::Origin::BuiltIn) {
            values_[node.index].sources.fill(isLookup(node) ? kOnTexel : kOnVarying);
        }
        for (std::size_t index = 0; index < node.children.size(); ++index) {
            if (isDefined && function.parameters[index]->passesIn) {
                connect(node[index].index, shared(function.parameters[index], node[index].type),
                        Edge::Kind::Argument);
            }
            connect(node[index].index, node.index,
                    isDefined || (isLookup(node) && index > 0) ? Edge::Kind::Control : Edge::Kind::Operand,
                    actsOnEachComponent(node) ? Edge::kEachComponent : Edge::kAllComponents);
        }
        for (const Node* target : targetsOf(node)) {
            const std::size_t passed = add(Value::Kind::Merge, &node, {}, target->type);
            connect(node.index, passed, isDefined ? Edge::Kind::Control : Edge::Kind::Operand);
            if (const auto index = std::ranges::find(node.children, target) - node.children.begin();
                isDefined) {
                connect(passedOut(*function.parameters[index]), passed, Edge::Kind::Result);
            }
            store(*target, node, passed);
        }
    }

    void addConstruct(const Node& node) {
        int filled = 0;
        for (std::size_t index = 0; index < node.children.size(); ++index) {
            std::uint16_t routing = 0;
            for (int from = 0; from < componentsOf(node[index].type) && filled < 4; ++from) {
                routing |= route(from, filled++);
            }
            const bool isSpread = componentsOf(node.type) > 1 && actsOnEachComponent(node) &&
                                  (node.children.size() > 1 || !node[index].type.isScalar());
            connect(node[index].index, node.index, Edge::Kind::Operand,
                    isSpread ? routing : Edge::kAllComponents);
            if (node.type.structure != nullptr && node.type.length == 0) {
                const Structure::Member& member = node.type.structure->members[index];
                connect(node[index].index, shared(&member, member.type), Edge::Kind::Member);
            }
        }
    }

    void addMember(const Node& node) {
        if (const Structure::Member* member = memberOf(node)) {
            values_[node.index].place = member;
            connect(shared(member, member->type), node.index, Edge::Kind::Member);
            connect(node[0].index, node.index, Edge::Kind::Control);
            return;
        }
        std::uint16_t routing = 0;
        int to = 0;
        for (const int component : swizzleOf(node[0].type, node.text)) {
            routing |= route(component, to++);
        }
        connect(node[0].index, node.index, Edge::Kind::Operand, routing);
    }

    void addOperation(const Node& node) {
        for (const Node* child : node.children) {
            const bool isFirst = child == node.children.front();
            const bool chooses =
                node.kind == Node::Kind::Conditional ? isFirst : node.kind == Node::Kind::Index && !isFirst;
            if (!isFirst || node.text != "=") {
                connect(child->index, node.index, chooses ? Edge::Kind::Control : Edge::Kind::Operand,
                        actsOnEachComponent(node) && node.kind != Node::Kind::Index ? Edge::kEachComponent
                                                                                    : Edge::kAllComponents);
            }
        }
        for (const Node* target : targetsOf(node)) {
            store(*target, node, node.index);
        }
    }

    void addExpression(const Node& expression) {
        for (const Node* node : code_.program().subtree(expression)) {
            if (node->kind == Node::Kind::Name) {
                values_[node->index].place = node->variable;
                connect(valueOf(*node->variable), node->index);
            } else if (node->kind == Node::Kind::Declarator) {
                addOperation(*node);
                connect(node->index, define(*node->variable, *node));
            } else if (node->kind == Node::Kind::Call) {
                addCall(*node);
            } else if (node->kind == Node::Kind::Construct) {
                addConstruct(*node);
            } else if (node->kind == Node::Kind::Member) {
                addMember(*node);
            } else {
                addOperation(*node);
            }
        }
    }

    /// The values that a statement may replace.
    Definitions definitionsChangedBy(const Node& statement) {
        Definitions definitions;
        for (const Variable* variable : code_.effectsOf(statement).writes) {
            if (current_.contains(variable)) {
                definitions[variable] = current_[variable];
            }
        }
        return definitions;
    }

    void addUnder(std::size_t condition, const Node& statement) {
        const std::size_t outer = std::exchange(path_, addMerge(&statement));
        connect(outer, path_, Edge::Kind::Control);
        connect(condition, path_, Edge::Kind::Control);
        addStatement(statement);
        path_ = outer;
    }

    void addIf(const Node& node) {
        addStatement(node[0]);
        Definitions other = definitionsChangedBy(node);
        addUnder(node[0].index, node[1]);
        for (auto& [variable, value] : other) {
            std::swap(value, current_[variable]);
        }
        if (node.children.size() > 2) {
            addUnder(node[0].index, node[2]);
        }
        for (const auto& [variable, value] : other) {
            const std::size_t merge = addMerge(&node, variable);
            connect(value, merge);
            connect(std::exchange(current_[variable], merge), merge);
            connect(node[0].index, merge, Edge::Kind::Control);
        }
    }

    void returnToMerges(const OpenStatement& statement) {
        for (const auto& [variable, merge] : statement.merges) {
            current_[variable] = merge;
        }
    }

    void addLoopOrSwitch(const Node& node) {
        addStatement(node[0]);
        OpenStatement opened{&node, addMerge(&node), definitionsChangedBy(node)};
        if (node.kind == Node::Kind::Loop) {
            const std::optional<CountedLoop> loop = countedLoop(code_, node);
            const bool isShort =
                loop && loop->iterations.value_or(kMostUnrolledIterations + 1) <= kMostUnrolledIterations;
            values_[opened.exit].sources.fill(isShort ? kOnIteration : kOnIteration | kOnLongLoop);
            for (const Node* declarator : node[kLoopStart].children) {
                if (declarator->kind == Node::Kind::Declarator) {
                    opened.merges[declarator->variable] = current_[declarator->variable];
                }
            }
        }
        for (auto& [variable, value] : opened.merges) {
            const std::size_t merge = addMerge(&node, variable);
            connect(std::exchange(value, merge), merge);
            connect(opened.exit, merge, Edge::Kind::Control);
        }
        connect(node[node.kind == Node::Kind::Loop ? std::size_t{kLoopCondition} : 0].index, opened.exit,
                Edge::Kind::Control);
        open_.push_back(opened);
        for (const Node* part : std::span(node.children).subspan(1)) {
            returnToMerges(opened);
            addUnder(opened.exit, *part);
        }
        returnToMerges(opened);
        open_.pop_back();
    }

    void addJump(const Node& node) {
        for (const OpenStatement& outer : open_) {
            if (destinationOf(node).holds(*outer.node)) {
                connect(path_, outer.exit, Edge::Kind::Control);
            }
        }
        if (node.kind == Node::Kind::Return) {
            const std::size_t result = shared(node.owner, node.owner->result);
            for (const Node* value : node.children) {
                connect(value->index, result);
            }
            connect(path_, result, Edge::Kind::Control);
            // What the function stores after this depends on whether it came here.
            connect(path_, pathInto(*node.owner), Edge::Kind::Control);
        }
    }

    void addStatement(const Node& node) {
        if (!node.isStatement()) {
            addExpression(node);
        } else if (node.kind == Node::Kind::If) {
            addIf(node);
        } else if (node.kind == Node::Kind::Loop || node.kind == Node::Kind::Switch) {
            addLoopOrSwitch(node);
        } else if (node.kind == Node::Kind::Label && !open_.empty()) {
            returnToMerges(open_.back());
        } else {
            for (const Node* child : node.children) {
                addStatement(*child);
            }
            if (node.kind >= Node::Kind::Return && node.kind <= Node::Kind::Continue) {
                addJump(node);
            }
        }
    }

    const Dataflow& code_;
    const UniformKinds& kinds_;
    std::vector<Value> values_;
    std::map<Place, std::size_t> shared_;
    std::map<const Variable*, std::size_t> passedOut_;
    std::map<const Function*, std::size_t> paths_;

    Definitions current_;   ///< Of the locals and parameters, where the walk is.
    std::size_t path_ = 0;  ///< Depends on all that decides whether the walk's place is reached.
    std::vector<OpenStatement> open_;
};

}  // namespace

std::vector<Value> buildValueGraph(const Dataflow& code, const UniformKinds& kinds) {
    return ValueGraphBuilder(code, kinds).build();
}

}  // namespace shadelab::glsl
