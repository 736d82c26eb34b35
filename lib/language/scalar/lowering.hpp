#pragma once

#include <set>

#include "language/scalar/paths.hpp"
#include "language/scalar/precisions.hpp"

namespace shadelab::scalar {

/// The scalars in a value of this type. Matrices go column by column, and arrays element by element.
std::size_t scalarCountOf(const glsl::Type& type);

/// Turns a program's tree into scalar code. Its parts are in statements.cpp, expressions.cpp and calls.cpp.
class Lowering {
public:
    Lowering(const glsl::Program& program, ScalarCode& code);

    void run(const glsl::Function& main);

private:
    using Node = glsl::Node;
    using Type = glsl::Type;

    struct Operand {
        Ids values;
        Type type;
    };
    /// Some components of a variable, or of another value.
    struct Place {
        const glsl::Variable* variable = nullptr;
        Ids temporary;
        std::vector<std::size_t> components;
        Id index = kNoId;  ///< If it is known only at run time, it picks what is added to each component.
        std::vector<std::size_t> shifts{0};
    };

    void statement(const Node& node);
    void scope(const Node& node, const std::function<void()>& body);
    void switchStatement(const Node& node);
    void loop(const Node& node);
    bool unroll(const Node& node);
    /// The body and the step.
    void iteration(const Node& node);
    Id conditionOf(const Node& loop);
    const glsl::Variables& variablesWrittenIn(const Node& node);
    /// Later instructions come from this line of the current function.
    void setLine(std::size_t token);

    Ids evaluate(const Node& node);
    Ids evaluateKind(const Node& node);
    Operand operandOf(const Node& node) { return {evaluate(node), node.type}; }
    Ids converted(Operand operand, Type::Base base);
    Ids evaluateAs(const Node& node, const Type& type) { return converted(operandOf(node), type.base); }
    Ids constructed(const Type& type, const std::vector<Operand>& arguments);
    Ids binary(std::string_view symbol, Operand left, Operand right);
    Id scalarBinary(std::string_view symbol, Type::Base base, Id a, Id b);
    Ids matrixProduct(const Operand& left, const Operand& right);
    Ids unary(const Node& node);
    Ids assignment(const Node& node);
    /// For ?:, && and ||.
    Ids choice(const Node& node);
    Ids zerosOf(const Type& type);

    Place placeOf(const Node& node);
    const Ids& wholeOf(const Place& place);
    Ids load(const Place& place);
    void store(const Place& place, const Ids& values);
    void addLeaves(const std::string& name, const Type& type, Op op, Ids& leaves);

    /// For Form::AsWritten. A value keeps the first name of a variable that it gets.
    void giveName(const Ids& values, std::string_view name, bool isOfVariable);

    Ids call(const Node& node);
    /// Afterwards the arguments hold what the function passed out.
    Ids inlined(const glsl::Function& function, std::vector<Ids>& arguments);
    Ids builtIn(const Node& node, std::vector<Ids>& arguments);
    std::optional<Ids> primitive(const Node& node, const std::vector<Ids>& arguments);
    Ids fromLibrary(const Node& node, std::vector<Ids>& arguments);
    Ids lookup(const Node& node);

    const glsl::Program& program_;
    ScalarCode& code_;
    Builder out_{code_};
    Paths paths_{out_};
    Precisions precisions_{program_};

    std::map<const glsl::Variable*, Ids> leaves_;
    std::map<const Node*, glsl::Variables> written_;
    std::vector<int> lineOfToken_;
    std::map<std::tuple<std::uint32_t, int, const glsl::Function*>, std::uint32_t> origins_;
    std::uint32_t caller_ = 0;
    std::vector<const glsl::Function*> functions_;  ///< Those that are being inlined.
    bool isInLibrary_ = false;
    std::size_t nodesVisited_ = 0;
};

}  // namespace shadelab::scalar
