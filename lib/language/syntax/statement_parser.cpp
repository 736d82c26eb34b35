// Recursive descent over declarations and statements. A fault costs only the declaration at file scope that
// holds it, so that the uniforms of a shader that cannot be read in full are still found.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/limits.hpp"
#include "language/syntax/built_ins.hpp"
#include "language/syntax/parser_state.hpp"

namespace shadelab::glsl {
namespace {

struct Qualifiers {
    std::optional<Variable::Storage> storage;
    bool isConst = false;
    bool passesIn = true;
    bool passesOut = false;
};

bool isQualifier(std::string_view word) {
    static const Names words = wordsIn(
        "const uniform in out inout attribute varying highp mediump lowp flat smooth noperspective centroid "
        "invariant precise sample patch layout");
    return words.contains(word);
}

class StatementParser {
public:
    explicit StatementParser(Program& program) : state_(program), program_(program) {}

    void run(const Names* entryPoints) {
        defersBodies_ = entryPoints != nullptr;
        while (state_.at < program_.tokens.size()) {
            declarationAtFileScope();
        }
        if (std::exchange(defersBodies_, false)) {
            for (const std::string& name : *entryPoints) {
                parseDeferred(name);
            }
            // NOLINTNEXTLINE(modernize-loop-convert): each body adds its nodes, and so its own calls.
            for (std::size_t index = 0; index < program_.nodes.size(); ++index) {
                parseDeferred(program_.nodes[index]->kind == Kind::Call ? program_.nodes[index]->text : "");
            }
            std::ranges::sort(program_.declarations, {}, &Node::first);
        }
    }

private:
    using Kind = Node::Kind;

    void declarationAtFileScope() {
        const std::size_t first = state_.at;
        try {
            const Node& node = declaration();
            if (first >= program_.firstToken) {
                program_.declarations.push_back(&node);
            }
        } catch (Program::Fault& fault) {
            if (!program_.fault) {
                program_.fault = std::move(fault);
            }
            skipDeclaration(first);
        }
    }

    void parseDeferred(std::string_view name) {
        while (const auto overload = deferred_.extract(name)) {
            state_.at = overload.mapped();
            declarationAtFileScope();
        }
    }

    void skipDeclaration(std::size_t first) {
        state_.function = nullptr;
        state_.needsConstant = false;
        const std::size_t faultAt = state_.at;
        for (state_.at = first; state_.at < program_.tokens.size();) {
            const std::string_view text = state_.peek();
            const bool isBody =
                text == "{" && state_.at > first && program_.tokens[state_.at - 1].text == ")";
            state_.at = (nesting(text) > 0 ? state_.closerOf(state_.at) : state_.at) + 1;
            if ((text == ";" || isBody) && state_.at >= faultAt) {
                return;
            }
        }
    }

    Node& add(Kind kind, std::size_t first, std::vector<const Node*> children = {}) {
        return state_.add(
            {kind, program_.tokens[std::min(first, state_.at - 1)].text, first, 0, std::move(children)});
    }

    Qualifiers qualifiers() {
        using Storage = Variable::Storage;
        Qualifiers found;
        while (isQualifier(state_.peek()) && (state_.isWord(1) || state_.peek() == "layout")) {
            const std::string_view word = state_.takeName();
            if (word == "layout" && state_.peek() == "(") {
                state_.at = state_.closerOf(state_.at) + 1;
            }
            found.isConst = found.isConst || word == "const";
            found.passesIn = found.passesIn && word != "out";
            found.passesOut = found.passesOut || word == "out" || word == "inout";
            if (word == "uniform" || word == "out") {
                found.storage = word == "out" ? Storage::Output : Storage::Uniform;
            } else if (word == "in" || word == "varying" || word == "attribute") {
                found.storage = Storage::Input;
            }
        }
        return found;
    }

    Type typeSpecifier() {
        std::optional<Type> type = state_.typeAhead();
        if (state_.take("struct")) {
            type = structure(state_.isWord() ? state_.takeName() : "");
            state_.declare(*type->structure);
        } else if (type) {
            ++state_.at;
        } else {
            state_.fail(fmt::format("expected a type, not \"{}\"", state_.peek()));
        }
        parseArraySize(state_, *type);
        return *type;
    }

    Type structure(std::string_view name) {
        const ParserState::Scope nested(state_);
        Structure made{name};
        int depth = 0;
        state_.expect("{");
        do {
            qualifiers();
            const Type type = typeSpecifier();
            depth = std::max(depth, depthOf_[type.structure] + 1);
            do {
                parseArraySize(state_,
                               made.members.emplace_back(Structure::Member{state_.takeName(), type}).type);
            } while (state_.take(","));
            state_.expect(";");
        } while (!state_.take("}"));
        if (made.members.size() > limits::kMembersOrOverloads || depth > limits::kStructDepth) {
            state_.fail("the struct has too many members, or nests too deeply");
        }
        const Structure* kept = &program_.structures.emplace_back(std::move(made));
        depthOf_[kept] = depth;
        return {.base = Type::Base::Struct, .structure = kept};
    }

    // The members of a block with no name of its own are at file scope.
    const Node& interfaceBlock(std::size_t first, Variable::Storage storage) {
        Type type = structure(state_.takeName());
        std::vector<Structure::Member> names = type.structure->members;
        if (state_.isWord()) {
            names = {{state_.takeName(), type}};
            parseArraySize(state_, names.front().type);
        }
        std::size_t token = first;  // Each needs a place of its own in the order of variables.
        for (const Structure::Member& member : names) {
            state_.declare(program_.variables.emplace_back(
                Variable{.name = member.name, .type = member.type, .storage = storage, .token = token++}));
        }
        state_.expect(";");
        return state_.add({Kind::InterfaceBlock, program_.tokens[first].text, first, 0, {}, type});
    }

    const Node& declarator(const Qualifiers& given, Type type) {
        const std::size_t first = state_.at;
        const bool isGlobal = state_.function == nullptr;
        Variable& variable = program_.variables.emplace_back(
            Variable{.name = state_.takeName(),
                     .storage = isGlobal ? given.storage.value_or(Variable::Storage::Global)
                                         : Variable::Storage::Local,
                     .isConst = given.isConst,
                     .token = first});
        parseArraySize(state_, type);
        std::vector<const Node*> initializer;
        if (state_.take("=")) {
            initializer = {&parseInitializer(state_, type, given.isConst || isGlobal)};
            requireType(state_, *initializer.front(), type);
            type = type.length < 0 || type.innerLengths[0] != 0 ? initializer.front()->type : type;
        }
        Node& node = add(Kind::Declarator, first, initializer);
        node.type = variable.type = type;
        node.variable = &variable;
        node.isConstant = !initializer.empty() && initializer.front()->isConstant;
        node.value = node.isConstant ? initializer.front()->value : nullptr;
        variable.declarator = &node;
        state_.declare(variable);
        return node;
    }

    const Node& declaration() {
        const std::size_t first = state_.at;
        if (state_.take("precision")) {
            qualifiers();
            typeSpecifier();
            state_.expect(";");
            return add(state_.function == nullptr ? Kind::Precision : Kind::Empty, first);
        }
        const Qualifiers given = qualifiers();
        if (given.storage && state_.peek(1) == "{" && state_.peek() != "struct") {
            return interfaceBlock(first, *given.storage);
        }
        // "invariant name;" only qualifies what is declared already.
        state_.at += state_.at > first && state_.peek(1) == ";" && !state_.typeAhead() ? 1 : 0;
        if (state_.take(";")) {
            return add(Kind::Empty, first);
        }
        const Type type = typeSpecifier();
        if (state_.peek(1) == "(") {
            return function(first, type);
        }
        std::vector<const Node*> declarators;
        while (!state_.take(";")) {
            if (!declarators.empty() || state_.peek() == ",") {
                state_.expect(",");
            }
            declarators.push_back(&declarator(given, type));
        }
        Node& node = add(Kind::Declaration, first, std::move(declarators));
        node.type = node.children.empty() ? type : Type();  // A struct may be declared without a variable.
        return node;
    }

    std::vector<const Variable*> parameters() {
        std::vector<const Variable*> list;
        state_.expect("(");
        if (state_.peek(1) == ")") {
            state_.take("void");
        }
        while (!state_.take(")")) {
            if (!list.empty()) {
                state_.expect(",");
            }
            const Qualifiers given = qualifiers();
            Variable& parameter =
                program_.variables.emplace_back(Variable{"", typeSpecifier(), Variable::Storage::Parameter,
                                                         given.isConst, given.passesIn, given.passesOut});
            parameter.token = state_.at;
            parameter.name = state_.isWord() ? state_.takeName() : "";
            parseArraySize(state_, parameter.type);
            state_.declare(parameter);
            list.push_back(&parameter);
        }
        return list;
    }

    // A definition completes the prototype with the same parameters.
    Function& functionLike(const Function& header) {
        std::vector<Function*>& known = state_.overloads[header.name];
        for (Function* other : known) {
            if (other->origin == header.origin &&
                std::equal(header.parameters.begin(), header.parameters.end(), other->parameters.begin(),
                           other->parameters.end(),
                           [](const Variable* a, const Variable* b) { return a->type == b->type; })) {
                return *other;
            }
        }
        if (known.size() == limits::kMembersOrOverloads) {
            state_.fail(fmt::format("{} has too many overloads", header.name));
        }
        return *known.emplace_back(&program_.functions.emplace_back(header));
    }

    const Node& function(std::size_t first, const Type& result) {
        const ParserState::Scope scope(state_);
        Function header{
            .result = result,
            .origin = first < program_.firstToken ? Function::Origin::Prelude : Function::Origin::User,
            .nameToken = state_.at};
        header.name = state_.takeName();
        header.parameters = parameters();
        Function& defined = functionLike(header);
        if (state_.take(";")) {
            return add(Kind::Empty, first);
        }
        if (defersBodies_ && state_.peek() == "{") {
            deferred_.emplace(header.name, first);
            state_.at = state_.closerOf(state_.at) + 1;
            return add(Kind::Empty, first);
        }
        if (state_.function != nullptr || defined.definition != nullptr) {
            state_.fail(fmt::format("{} is defined twice, or inside a function", header.name));
        }
        defined = header;
        state_.function = &defined;
        Node& node = add(Kind::Definition, first, {&block()});
        state_.function = nullptr;
        node.function = &defined;
        defined.definition = &node;
        return node;
    }

    [[nodiscard]] bool declarationIsNext() const {
        if (state_.typeAhead()) {
            const std::size_t after =
                state_.peek(1) == "[" ? state_.closerOf(state_.at + 1) + 1 - state_.at : 1;
            return state_.peek(after) != "(";
        }
        return state_.peek() == "struct" ||
               (state_.isWord(1) && (isQualifier(state_.peek()) || state_.peek() == "precision"));
    }

    const Node& block() {
        const std::size_t first = state_.at;
        std::vector<const Node*> statements;
        state_.expect("{");
        while (!state_.take("}")) {
            statements.push_back(&statement());
        }
        return add(Kind::Block, first, std::move(statements));
    }

    const Node& scopedStatement() {
        const ParserState::Scope scope(state_);
        return state_.peek() == "{" ? block() : statement();
    }

    const Node& simpleStatement() {
        const std::size_t first = state_.at;
        if (state_.take(";")) {
            return add(Kind::Empty, first);
        }
        if (declarationIsNext()) {
            return declaration();
        }
        const Node& expression = parseExpression(state_);
        state_.expect(";");
        return add(Kind::Expression, first, {&expression});
    }

    const Node& condition() {
        const Node& node = declarationIsNext() ? declarator({}, typeSpecifier()) : parseExpression(state_);
        requireType(state_, node, {Type::Base::Bool});
        return node;
    }

    const Node& bracketedCondition() {
        state_.expect("(");
        const Node& node = condition();
        state_.expect(")");
        return node;
    }

    // A chain of "else if" is read in a loop, since some shaders have hundreds of links.
    const Node& selection() {
        struct Link {
            std::size_t first;
            std::vector<const Node*> parts;
        };
        std::vector<Link> links;
        bool hasElse = true;
        while (hasElse && state_.take("if")) {
            links.push_back({state_.at - 1, {&bracketedCondition(), &scopedStatement()}});
            hasElse = state_.take("else");
        }
        const Node* rest = hasElse ? &scopedStatement() : nullptr;
        for (; !links.empty(); links.pop_back()) {
            links.back().parts.resize(rest != nullptr ? 3 : 2, rest);
            rest = &add(Kind::If, links.back().first, links.back().parts);
        }
        return *rest;
    }

    const Node& loop() {
        const ParserState::Scope scope(state_);
        const std::size_t first = state_.at;
        const auto nothing = [&] { return &add(Kind::Empty, state_.at - 1); };
        if (state_.take("while")) {
            return add(Kind::Loop, first, {nothing(), &bracketedCondition(), nothing(), &scopedStatement()});
        }
        if (state_.take("do")) {
            const Node& body = scopedStatement();
            state_.expect("while");
            const Node& test = bracketedCondition();
            state_.expect(";");
            return add(Kind::Loop, first, {nothing(), &test, nothing(), &body});
        }
        state_.expect("for");
        state_.expect("(");
        const Node& start = simpleStatement();
        const Node* test = state_.peek() == ";" ? nothing() : &condition();
        state_.expect(";");
        const Node* step = state_.peek() == ")" ? nothing() : &parseExpression(state_);
        state_.expect(")");
        return add(Kind::Loop, first, {&start, test, step, &scopedStatement()});
    }

    const Node& jump(Kind kind) {
        const std::size_t first = state_.at++;
        std::vector<const Node*> value;
        if (kind == Kind::Return && state_.peek() != ";") {
            value = {&parseExpression(state_)};
            requireType(state_, *value.front(), state_.function->result);
        }
        state_.expect(";");
        return add(kind, first, value);
    }

    const Node& statement() {
        static const std::map<std::string_view, Kind> jumps = {{"return", Kind::Return},
                                                               {"break", Kind::Break},
                                                               {"continue", Kind::Continue},
                                                               {"discard", Kind::Discard}};
        const std::size_t first = state_.at;
        const std::string_view word = state_.peek();
        if (const auto found = jumps.find(word); found != jumps.end()) {
            return jump(found->second);
        }
        if (word == "{" || word == "if") {
            return word == "if" ? selection() : scopedStatement();
        }
        if (word == "for" || word == "while" || word == "do") {
            return loop();
        }
        if (state_.take("switch")) {
            return add(Kind::Switch, first, {&parseAssignment(state_), &scopedStatement()});
        }
        if (state_.take("case") || state_.take("default")) {
            const std::vector<const Node*> value =
                word == "case" ? std::vector{&parseConstant(state_)} : std::vector<const Node*>();
            state_.expect(":");
            return add(Kind::Label, first, value);
        }
        return simpleStatement();
    }

    ParserState state_;
    Program& program_;
    std::map<const Structure*, int> depthOf_;
    bool defersBodies_ = false;
    /// The first token of each function that was read only as a prototype.
    std::unordered_multimap<std::string_view, std::size_t> deferred_;
};

}  // namespace

std::shared_ptr<const Program> parseProgram(std::string text, std::string prelude, const Names* entryPoints) {
    auto program = std::make_shared<Program>();
    program->prelude = kBuiltInVariables + std::move(prelude);
    program->text = std::move(text);
    StatementParser(*program).run(entryPoints);
    return program;
}

}  // namespace shadelab::glsl
