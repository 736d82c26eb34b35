// Precedence climbing. Each node gets its type, and a constant its value, as it is made.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/ranges.hpp"
#include "core/text.hpp"
#include "language/syntax/built_ins.hpp"
#include "language/syntax/parser_state.hpp"

namespace shadelab::glsl {
namespace {

Type typeOfNumber(std::string_view text) {
    const bool isHexadecimal = text.find_first_of("xX") == 1;
    if (!isHexadecimal && text.find_first_of(".eEfF") != std::string_view::npos) {
        return {Type::Base::Float};
    }
    return {text.ends_with('u') || text.ends_with('U') ? Type::Base::Uint : Type::Base::Int};
}

std::vector<Type> typesOf(const std::vector<const Node*>& nodes) {
    return mapped(nodes, &Node::type);
}

std::string typeList(const std::vector<Type>& types) {
    return join(mapped(types, typeName), ", ");
}

/// How many arguments must be converted to call the function. Nothing if it does not take them.
std::optional<int> conversionsFor(const Function& function, const std::vector<Type>& arguments) {
    // The many forms of a texture look-up are left to the driver.
    if (function.origin == Function::Origin::BuiltIn && function.parameters.empty()) {
        return 0;
    }
    if (arguments.size() != function.parameters.size()) {
        return std::nullopt;
    }
    int conversions = 0;
    for (std::size_t index = 0; index < arguments.size(); ++index) {
        const Type& wanted = function.parameters[index]->type;
        if (!convertsTo(arguments[index], wanted)) {
            return std::nullopt;
        }
        conversions += arguments[index].base == wanted.base ? 0 : 1;
    }
    return conversions;
}

class ExpressionParser {
public:
    explicit ExpressionParser(ParserState& state) : state_(state) {}

    const Node& sequence() {
        std::vector<const Node*> parts = {&assignment()};
        while (state_.take(",")) {
            parts.push_back(&assignment());
        }
        return parts.size() == 1
                   ? *parts.front()
                   : add(Node::Kind::Sequence, ",", parts.front()->first, parts, parts.back()->type);
    }

    const Node& assignment() {
        const Node& left = binary(1);
        const std::string_view symbol = state_.peek();
        if (symbol == "?") {
            return conditional(left);
        }
        if (!symbol.ends_with('=')) {
            return left;
        }
        const ParserState::Scope nested(state_);
        ++state_.at;
        const Node& right = assignment();
        requireAssignable(left);
        const Type given =
            symbol == "=" ? right.type : operated(symbol.substr(0, symbol.size() - 1), left, right);
        if (!convertsTo(given, left.type)) {
            state_.fail(fmt::format("cannot assign {} to {}", typeName(given), typeName(left.type)));
        }
        return add(Node::Kind::Assign, symbol, left.first, {&left, &right}, left.type);
    }

    // A list in braces is a constructor of the type that it initializes.
    const Node& initializer(const Type& type) {
        const std::size_t first = state_.at;
        if (!state_.take("{")) {
            return assignment();
        }
        const ParserState::Scope nested(state_);
        std::vector<const Node*> parts;
        while (!state_.take("}")) {
            const bool isMember = type.length == 0 && type.structure != nullptr &&
                                  parts.size() < type.structure->members.size();
            parts.push_back(
                &initializer(isMember ? type.structure->members[parts.size()].type : type.element()));
            if (state_.peek() != "}") {
                state_.expect(",");
            }
        }
        return constructed(type, first, std::move(parts));
    }

private:
    const Node& add(Node::Kind kind, std::string_view text, std::size_t first,
                    std::vector<const Node*> children, const Type& type, const Variable* variable = nullptr,
                    const Function* function = nullptr) {
        Node& node = state_.add({kind, text, first, 0, std::move(children), type, variable, function});
        const bool acts = kind == Node::Kind::Assign || kind == Node::Kind::Increment ||
                          kind == Node::Kind::Sequence ||
                          (function != nullptr && function->origin != Function::Origin::BuiltIn);
        const bool varies = variable != nullptr && (!variable->isConst || variable->declarator == nullptr ||
                                                    !variable->declarator->isConstant);
        node.isConstant =
            kind == Node::Kind::Length || (!acts && !varies &&
                                           std::all_of(node.children.begin(), node.children.end(),
                                                       [](const Node* child) { return child->isConstant; }));
        node.value = node.isConstant ? constantValueOf(node) : nullptr;
        return node;
    }

    void requireAssignable(const Node& target) const {
        const Variable* variable = rootVariable(target);
        if (variable == nullptr || variable->isConst || variable->storage == Variable::Storage::Uniform) {
            state_.fail("only a variable can be assigned to");
        }
    }

    [[nodiscard]] Type operated(std::string_view symbol, const Node& left, const Node& right) const {
        const std::optional<Type> type = resultOf(symbol, left.type, right.type);
        if (!type) {
            state_.fail(
                fmt::format("{} does not take {} and {}", symbol, typeName(left.type), typeName(right.type)));
        }
        return *type;
    }

    const Node& conditional(const Node& condition) {
        const ParserState::Scope nested(state_);
        requireType(state_, condition, {Type::Base::Bool});
        state_.expect("?");
        const Node& chosen = sequence();
        state_.expect(":");
        const Node& other = assignment();
        const Type type = convertsTo(chosen.type, other.type) ? other.type : chosen.type;
        requireType(state_, other, type);
        return add(Node::Kind::Conditional, "?", condition.first, {&condition, &chosen, &other}, type);
    }

    const Node& binary(int leastPrecedence) {
        const Node* left = &unary();
        while (precedenceOf(state_.peek()) >= leastPrecedence) {
            const std::string_view symbol = state_.program.tokens[state_.at++].text;
            const Node& right = binary(precedenceOf(symbol) + 1);
            left =
                &add(Node::Kind::Binary, symbol, left->first, {left, &right}, operated(symbol, *left, right));
        }
        return *left;
    }

    const Node& unary() {
        const ParserState::Scope nested(state_);
        const std::string_view symbol = state_.peek();
        const bool increments = symbol == "++" || symbol == "--";
        if (!increments && symbol != "-" && symbol != "+" && symbol != "!" && symbol != "~") {
            return postfix();
        }
        const std::size_t first = state_.at++;
        const Node& operand = unary();
        if (!operand.type.isNumeric() || (symbol == "!") != (operand.type.base == Type::Base::Bool)) {
            state_.fail(fmt::format("{} does not take {}", symbol, typeName(operand.type)));
        }
        if (increments) {
            requireAssignable(operand);
        }
        return add(increments ? Node::Kind::Increment : Node::Kind::Unary, symbol, first, {&operand},
                   operand.type);
    }

    const Node& postfix() {
        for (const Node* node = &primary();;) {
            const std::string_view symbol = state_.peek();
            if (state_.take("[")) {
                node = &indexed(*node);
            } else if (state_.take(".")) {
                node = &member(*node);
            } else if (state_.take("++") || state_.take("--")) {
                requireAssignable(*node);
                node = &add(Node::Kind::Increment, symbol, node->first, {node}, node->type);
            } else {
                return *node;
            }
        }
    }

    const Node& indexed(const Node& whole) {
        const Node& index = sequence();
        state_.expect("]");
        requireType(state_, index, {Type::Base::Uint});
        if (whole.type.length == 0 && whole.type.components() == 1) {
            state_.fail(fmt::format("{} cannot be indexed", typeName(whole.type)));
        }
        return add(Node::Kind::Index, "[", whole.first, {&whole, &index}, whole.type.element());
    }

    const Node& member(const Node& whole) {
        const std::string_view name = state_.takeName();
        if (name == "length" && state_.take("(")) {
            state_.expect(")");
            return add(Node::Kind::Length, name, whole.first, {&whole}, {Type::Base::Int});
        }
        if (const auto size = static_cast<int>(swizzleOf(whole.type, name).size()); size > 0) {
            return add(Node::Kind::Member, name, whole.first, {&whole}, {whole.type.base, size});
        }
        if (whole.type.structure != nullptr && whole.type.length == 0) {
            if (const auto* field = findBy(whole.type.structure->members, name, &Structure::Member::name)) {
                return add(Node::Kind::Member, name, whole.first, {&whole}, field->type);
            }
        }
        state_.fail(fmt::format("{} has no member {}", typeName(whole.type), name));
    }

    const Node& primary() {
        const std::size_t first = state_.at;
        const std::string_view text = state_.peek();
        if (state_.take("(")) {
            const Node& inner = sequence();
            state_.expect(")");
            return add(Node::Kind::Group, text, first, {&inner}, inner.type);
        }
        if (state_.take("true") || state_.take("false")) {
            return add(Node::Kind::Literal, text, first, {}, {Type::Base::Bool});
        }
        if (!text.empty() && state_.program.tokens[first].kind == Token::Kind::Number) {
            ++state_.at;
            return add(Node::Kind::Literal, text, first, {}, typeOfNumber(text));
        }
        if (const std::optional<Type> type = state_.typeAhead()) {
            return construction(*type);
        }
        if (!state_.isWord()) {
            state_.fail(fmt::format("expected an expression, not \"{}\"", text));
        }
        if (state_.peek(1) == "(") {
            return call();
        }
        const Variable* variable = state_.findVariable(text);
        if (variable == nullptr) {
            state_.fail(fmt::format("{} is not declared here", text));
        }
        ++state_.at;
        return add(Node::Kind::Name, text, first, {}, variable->type, variable);
    }

    std::vector<const Node*> arguments() {
        std::vector<const Node*> nodes;
        state_.expect("(");
        if (state_.peek(1) == ")") {
            state_.take("void");
        }
        while (!state_.take(")")) {
            if (!nodes.empty()) {
                state_.expect(",");
            }
            nodes.push_back(&assignment());
        }
        return nodes;
    }

    const Node& construction(Type type) {
        const std::size_t first = state_.at++;
        parseArraySize(state_, type);
        return constructed(type, first, arguments());
    }

    const Node& constructed(Type type, std::size_t first, std::vector<const Node*> given) {
        if (given.empty() || !constructs(type, typesOf(given))) {
            state_.fail(fmt::format("{} cannot be made from ({})", typeName(type), typeList(typesOf(given))));
        }
        if (type.length != 0) {
            type = (type.element().length != 0 ? given.front()->type : type.element())
                       .arrayOf(static_cast<int>(given.size()));
        }
        return add(Node::Kind::Construct, state_.program.tokens[first].text, first, std::move(given), type);
    }

    // Of the overloads that fit equally well, the user's own comes first, and GLSL's last.
    const Node& call() {
        const std::size_t first = state_.at;
        const std::string_view name = state_.takeName();
        std::vector<const Node*> given = arguments();
        const std::vector<Type> types = typesOf(given);
        std::vector<const Function*> candidates = builtInFunctions(name, types);
        const std::vector<Function*>& declared = state_.overloads[name];
        candidates.insert(candidates.begin(), declared.rbegin(), declared.rend());

        const Function* best = nullptr;
        int fewest = 0;
        for (const Function* candidate : candidates) {
            const std::optional<int> conversions = conversionsFor(*candidate, types);
            if (conversions && (best == nullptr || *conversions < fewest)) {
                best = candidate;
                fewest = *conversions;
            }
        }
        if (best == nullptr) {
            state_.at = first;
            state_.fail(fmt::format("there is no function {}({})", name, typeList(types)));
        }
        return add(Node::Kind::Call, name, first, std::move(given), best->result, nullptr, best);
    }

    ParserState& state_;
};

}  // namespace

int precedenceOf(std::string_view symbol) {
    static const std::unordered_map<std::string_view, int> levels = {
        {"||", 1}, {"^^", 2}, {"&&", 3}, {"|", 4},  {"^", 5},  {"&", 6},  {"==", 7},
        {"!=", 7}, {"<", 8},  {">", 8},  {"<=", 8}, {">=", 8}, {"<<", 9}, {">>", 9},
        {"+", 10}, {"-", 10}, {"*", 11}, {"/", 11}, {"%", 11}};
    const auto found = levels.find(symbol);
    return found == levels.end() ? 0 : found->second;
}

const Node& parseExpression(ParserState& state) {
    return ExpressionParser(state).sequence();
}

const Node& parseAssignment(ParserState& state) {
    return ExpressionParser(state).assignment();
}

const Node& parseInitializer(ParserState& state, const Type& type, bool isConstant) {
    const bool neededBefore = std::exchange(state.needsConstant, state.needsConstant || isConstant);
    const Node& node = ExpressionParser(state).initializer(type);
    state.needsConstant = neededBefore;
    return node;
}

const Node& parseConstant(ParserState& state) {
    return parseInitializer(state, {Type::Base::Int}, true);
}

void parseArraySize(ParserState& state, Type& type) {
    if (!state.take("[")) {
        return;
    }
    const ParserState::Scope nested(state);
    int length = Type::kUnknownLength;
    if (state.peek() != "]") {
        const Node& size = parseConstant(state);
        requireType(state, size, {Type::Base::Uint});
        const double value = size.scalarValue().value_or(0);
        length = value >= 1 && value < 1e9 ? static_cast<int>(value) : Type::kUnknownLength;
    }
    state.expect("]");
    parseArraySize(state, type);
    if (type.innerLengths.back() != 0) {
        state.fail("an array may have at most four dimensions");
    }
    type = type.arrayOf(length);
}

void requireType(const ParserState& state, const Node& node, const Type& wanted) {
    if (!convertsTo(node.type, wanted)) {
        throw Program::Fault{std::min(node.first, state.at),
                             fmt::format("expected {}, not {}", typeName(wanted), typeName(node.type))};
    }
}

}  // namespace shadelab::glsl
