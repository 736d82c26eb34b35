#pragma once

#include "language/syntax/emitter.hpp"
#include "technique/user_code.hpp"

namespace shadelab {

/// Makes copies of a unit's code in which one statement, or the condition of an if, does its work twice. They
/// draw the same picture by the same paths, so their extra time is what that piece costs.
class Doubler {
public:
    explicit Doubler(const CodeUnit& unit) : unit_(unit) {}

    /// Whether the node is such a piece, and can be undone and run again.
    [[nodiscard]] bool canDouble(const glsl::Node& node) const;

    /// A short piece can hide in the gaps of a processor's pipeline, unless it has several extra runs.
    [[nodiscard]] std::string repeated(const glsl::Node& node, int extraRuns) const;

private:
    /// Whether a compiler cannot work out its values.
    [[nodiscard]] bool varies(const glsl::Variable& variable) const;

    [[nodiscard]] glsl::Variables resultsOf(const glsl::Node& statement) const;
    /// The variables that are made from a statement's results in the loop round it. Nothing if there is no
    /// loop.
    [[nodiscard]] std::optional<glsl::Variables> dependentsInLoop(const glsl::Node& statement) const;

    void makeReadsOpaque(const glsl::Node& work, int run, glsl::Emitter& edits) const;
    [[nodiscard]] std::string extraRun(const glsl::Node& work, int run) const;

    const CodeUnit& unit_;
    mutable std::map<const glsl::Variable*, bool> varies_;  ///< Finding one takes a look at every mention.
};

/// The unit's code with an entry point that returns at once.
std::string withEmptyEntry(const CodeUnit& unit);

}  // namespace shadelab
