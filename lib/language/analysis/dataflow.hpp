#pragma once

#include "language/analysis/value_graph.hpp"

namespace shadelab::glsl {

/// What a piece of code does to its surroundings, with all that it calls.
struct Effects {
    Variables reads;  ///< Those that are declared outside it, as are the writes.
    Variables writes;
    std::set<const Function*> calls;  ///< Those that have a definition.
    bool leaves = false;              ///< It may jump out of itself, or discard the fragment.

    [[nodiscard]] bool isPure() const { return writes.empty() && !leaves; }
};

/// Who calls, reads and writes what, and what each value depends on, in the part of a program that its entry
/// point reaches.
class Dataflow {
public:
    Dataflow(const Program& program, const Function& entry, const UniformKinds& kinds = {});

    [[nodiscard]] const Program& program() const { return program_; }
    /// Each comes after all that it calls, so the entry point is last.
    [[nodiscard]] const std::vector<const Function*>& functions() const { return functions_; }
    /// The nodes of those that are the user's.
    [[nodiscard]] const std::vector<const Node*>& nodes() const { return nodes_; }

    [[nodiscard]] std::span<const Node* const> callsOf(const Function& function) const;
    /// The names that stand for it, in functions and in the initializers of globals.
    [[nodiscard]] std::span<const Node* const> mentionsOf(const Variable& variable) const;
    /// The assignments, increments and calls that change it.
    [[nodiscard]] std::span<const Node* const> writesOf(const Variable& variable) const;
    /// The initializer of a variable that nothing changes, or null.
    [[nodiscard]] const Node* onlyValueOf(const Variable& variable) const;
    [[nodiscard]] Effects effectsOf(const Node& node) const;

    [[nodiscard]] const Value& valueOf(const Node& expression) const { return values_[expression.index]; }
    /// Over all the calls of its function.
    [[nodiscard]] Dependencies dependenciesOf(const Node& expression) const;
    /// Leaves out what comes in through the parameters of its function.
    [[nodiscard]] Dependencies ownDependenciesOf(const Node& expression) const;
    /// Over all the values that it ever has.
    [[nodiscard]] Dependencies dependenciesOf(const Variable& variable) const;

    /// Whether anything after a loop may see what the loop stored in the variable.
    [[nodiscard]] bool isReadAfter(const Variable& variable, const Node& loop) const;

    enum class Toward { Inputs, Users };
    /// Visits the values of these nodes, and those that they lead to, each once. It goes on from a value if
    /// `visit` returns true, and along edges of Edge::Kind::Control only if `followsControl`.
    void trace(std::span<const Node* const> nodes, Toward way, bool followsControl,
               const std::function<bool(const Value&)>& visit) const;

private:
    /// For each component of a value.
    struct Found {
        std::array<Dependencies, 4> own{};
        std::array<Dependencies, 4> passedIn{};

        bool operator==(const Found&) const = default;
    };

    void addFunction(const Function& function);
    void propagateDependencies();

    const Program& program_;
    std::vector<const Function*> functions_;
    std::vector<const Node*> nodes_;
    std::map<const Function*, std::vector<const Node*>> calls_;
    std::map<const Function*, Effects> effects_;
    std::map<const Variable*, std::vector<const Node*>> mentions_;
    std::map<const Variable*, std::vector<const Node*>> writes_;
    std::vector<Value> values_;
    std::vector<Found> found_;
};

}  // namespace shadelab::glsl
