#pragma once

#include "language/syntax/tree.hpp"

namespace shadelab::glsl {

/// What a piece of code does to its surroundings, with all that it calls.
struct Effects {
    Variables writes;     ///< Those that are declared outside it.
    bool leaves = false;  ///< It may jump out of itself, or discard the fragment.

    [[nodiscard]] bool isPure() const { return writes.empty() && !leaves; }
};

/// A loop that compares a counter, which moves by a constant step, with a bound that it does not change.
struct CountedLoop {
    const Variable* counter = nullptr;
    const Node* bound = nullptr;
    const Node* advance = nullptr;  ///< The i++ or i += 2.
    double step = 1;
    std::optional<double> iterations;  ///< If the bound is a constant. A start that is not counts as 0.
};

/// Who calls, reads and writes what, in the part of a program that its entry point reaches.
class Usage {
public:
    Usage(const Program& program, const Function& entry);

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
    [[nodiscard]] std::optional<CountedLoop> counted(const Node& loop) const;

    /// The conditions of the ifs that end a loop early.
    [[nodiscard]] std::vector<const Node*> exitsOf(const Node& loop) const;

    /// For each node, whether it is an expression made only of constants and uniforms, also through variables
    /// that are set once and functions that read nothing else. `given` are taken to be such.
    [[nodiscard]] std::vector<bool> frameInvariants(const Variables& given = {}) const;

private:
    void addFunction(const Function& function);
    [[nodiscard]] std::optional<CountedLoop> countedBy(const Node& loop, const Node& counter,
                                                       const Node& bound) const;

    const Program& program_;
    std::vector<const Function*> functions_;
    std::vector<const Node*> nodes_;
    std::map<const Function*, std::vector<const Node*>> calls_;
    std::map<const Function*, Effects> effects_;
    std::map<const Variable*, std::vector<const Node*>> mentions_;
    std::map<const Variable*, std::vector<const Node*>> writes_;
};

/// The operands that an assignment, an increment or a call stores to.
std::vector<const Node*> targetsOf(const Node& node);

/// Whether a variable is declared within a node.
inline bool isDeclaredIn(const Variable& variable, const Node& node) {
    return variable.token >= node.first && variable.token <= node.last;
}

inline bool callsUsersFunction(const Node& node) {
    return node.kind == Node::Kind::Call && node.function->isUsers();
}

/// About what a node costs by itself, in multiplications. A call of the user's costs what its body does.
double operationsOf(const Node& node);

}  // namespace shadelab::glsl
