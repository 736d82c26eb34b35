#pragma once

#include <deque>
#include <memory>
#include <span>

#include "language/glsl_text.hpp"
#include "language/source.hpp"
#include "language/syntax/type.hpp"

// Preprocessed GLSL as a tree, in which every expression has its type and every name its meaning.
namespace shadelab::glsl {

struct Node;

struct Variable {
    enum class Storage { Local, Parameter, Global, Uniform, Input, Output };

    std::string_view name;
    Type type;
    Storage storage = Storage::Local;
    bool isConst = false;
    bool passesIn = true;  ///< These two are for a parameter.
    bool passesOut = false;
    const Node* declarator = nullptr;
    std::size_t token = 0;  ///< Where it was declared.
};

/// Orders variables as the source does.
struct DeclaredEarlier {
    bool operator()(const Variable* a, const Variable* b) const { return a->token < b->token; }
};
using Variables = std::set<const Variable*, DeclaredEarlier>;

struct Function {
    enum class Origin { User, Prelude, BuiltIn };

    std::string_view name;
    Type result;
    std::vector<const Variable*> parameters;
    Origin origin = Origin::User;
    const Node* definition = nullptr;  ///< Its one child is the body.
    std::size_t nameToken = 0;
    int operations = 0;  ///< Of a built-in function: about what one call costs, in multiplications.

    [[nodiscard]] bool isUsers() const { return origin == Origin::User && definition != nullptr; }
};

struct Node {
    enum class Kind {
        Literal,
        Name,
        Group,  ///< In parentheses.
        Call,
        Construct,
        Member,  ///< Or a swizzle.
        Index,
        Length,
        Unary,
        Increment,  ///< ++ or --, on either side.
        Binary,
        Assign,
        Conditional,
        Sequence,
        Declarator,  ///< One variable of a declaration. Its child is the initializer, if it has one.
        // Statements.
        Empty,
        Expression,
        Declaration,
        Block,
        If,    ///< The condition, and one or two statements.
        Loop,  ///< Of any form: initialization, condition, step and body. What it lacks is Empty.
        Switch,
        Label,
        Return,
        Break,
        Continue,
        Discard,
        // Only at file scope.
        Definition,
        Precision,
        InterfaceBlock,
    };

    Kind kind = Kind::Empty;
    std::string_view text;  ///< The operator, name, member or literal; for a loop, its keyword.
    std::size_t first = 0;  ///< Tokens, both included.
    std::size_t last = 0;
    std::vector<const Node*> children;
    Type type;
    const Variable* variable = nullptr;
    const Function* function = nullptr;  ///< That it calls or defines.

    bool isConstant = false;
    std::shared_ptr<const std::vector<double>> value;  ///< A constant's components, if they are known.
    bool mustBeConstant =
        false;  ///< It is within an array's size, a label, or a const or global initializer.

    const Node* parent = nullptr;
    const Function* owner = nullptr;  ///< Null outside functions.
    std::size_t index = 0;            ///< In Program::nodes, where all that it holds comes just before it.
    std::size_t firstIndex = 0;       ///< Of all that.
    int height = 0;

    [[nodiscard]] const Node& operator[](std::size_t child) const { return *children[child]; }
    [[nodiscard]] bool isStatement() const { return kind >= Kind::Empty; }
    /// Whether the other node is this one, or lies within it.
    [[nodiscard]] bool holds(const Node& other) const {
        return other.index >= firstIndex && other.index <= index;
    }
    [[nodiscard]] std::optional<double> scalarValue() const {
        return value && value->size() == 1 ? std::optional(value->front()) : std::nullopt;
    }
};

/// The children of a Loop.
enum LoopPart : std::size_t { kLoopStart, kLoopCondition, kLoopStep, kLoopBody };

/// Everything in it points into it, so it is never copied or moved.
struct Program {
    /// The first thing that could not be read. The declaration around it is left out, and the rest is kept.
    struct Fault {
        std::size_t token = 0;
        std::string cause;
    };

    Program() = default;
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;

    std::string prelude;
    std::string text;
    std::vector<Token> tokens;   ///< Those of the prelude come first.
    std::size_t firstToken = 0;  ///< Of `text`.
    std::vector<const Node*> nodes;
    std::vector<const Node*> declarations;  ///< Those at file scope in `text`.
    std::optional<Fault> fault;

    std::deque<Node> nodeStore;
    std::deque<Variable> variables;
    std::deque<Function> functions;
    std::deque<Structure> structures;

    /// A node and all within it, children first.
    [[nodiscard]] std::span<const Node* const> subtree(const Node& node) const {
        return std::span(nodes).subspan(node.firstIndex, node.index + 1 - node.firstIndex);
    }
    [[nodiscard]] std::size_t offsetOf(std::size_t token) const {
        return static_cast<std::size_t>(tokens[token].text.data() - text.data());
    }
    /// The user's definition of that name, or null.
    [[nodiscard]] const Function* findFunction(std::string_view name) const;
};

/// Parses and type-checks GLSL 1.00 to 4.60 and GLSL ES, in time linear in its length. `prelude` has what the
/// text may use without declaring it. Neither may hold a directive.
/// With `entryPoints`, it leaves out the functions that those do not reach, whose bodies need not be valid.
std::shared_ptr<const Program> parseProgram(std::string text, std::string prelude = {},
                                            const Names* entryPoints = nullptr);

/// The fault of a program that was parsed from `source`, with its file and line. Empty if it has none.
std::string faultOf(const Program& program, const UserSource& source);

/// Where the user wrote a token of a program that was parsed from `source`.
TokenOrigin originOf(const Program& program, const UserSource& source, std::size_t token);

/// The text that holds these tokens and no others, whether as code, as whole calls of macros or within one
/// macro's body. Nothing if there is none, or if it may not be edited.
std::optional<TextRange> rangeOf(const Program& program, const UserSource& source, std::size_t first,
                                 std::size_t last);

/// What is inside any parentheses.
const Node& ungrouped(const Node& node);

/// The variable of which an expression such as a[i].x is a part, or null for any other expression.
const Variable* rootVariable(const Node& node);

/// The nearest node of a kind around this one, or null.
const Node* enclosing(const Node& node, Node::Kind kind);

/// The loop or switch that a break or continue belongs to, or the definition for a return.
const Node& destinationOf(const Node& jump);

/// The operands that an assignment, an increment or a call stores to.
std::vector<const Node*> targetsOf(const Node& node);

/// Whether a variable is declared within a node.
inline bool isDeclaredIn(const Variable& variable, const Node& node) {
    return variable.token >= node.first && variable.token <= node.last;
}

/// Whether it is an initializer in braces, which can stand nowhere else.
inline bool isInitializerList(const Node& node) {
    return node.kind == Node::Kind::Construct && node.text == "{";
}

inline bool callsUsersFunction(const Node& node) {
    return node.kind == Node::Kind::Call && node.function->isUsers();
}

/// Whether it is a call of texture() or its like.
inline bool isLookup(const Node& node) {
    return node.kind == Node::Kind::Call && node.function->origin == Function::Origin::BuiltIn &&
           node.function->parameters.empty();
}

/// The statement that a node is, or is part of.
const Node& statementOf(const Node& node);

}  // namespace shadelab::glsl
