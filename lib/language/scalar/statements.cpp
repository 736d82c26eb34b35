#include <fmt/core.h>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/text.hpp"
#include "language/analysis/loops.hpp"
#include "language/scalar/lowering.hpp"

namespace shadelab::scalar {
namespace {

// Mesa unrolls a loop only if the result has up to about so many instructions.
constexpr std::size_t kMostUnrolledSize = 1500;
// Form::AsWritten has no other way to hold a loop.
constexpr std::size_t kMostWrittenOutIterations = 256;

/// The lab's stages have no directives that change their code.
std::string withoutDirectives(std::string_view text) {
    std::string code;
    for (const std::string_view line : split(text, '\n')) {
        code.append(trim(line).starts_with('#') ? "" : line).push_back('\n');
    }
    return code;
}

std::string declarationsOfInputs(const glsl::Program& program) {
    std::string text;
    for (const glsl::Node* node : program.declarations) {
        if (node->kind == glsl::Node::Kind::Declaration && !node->children.empty() &&
            (*node)[0].variable->storage == glsl::Variable::Storage::Input) {
            const std::size_t begin = program.offsetOf(node->first);
            text += program.text.substr(begin, program.offsetOf(node->last) + 1 - begin) + '\n';
        }
    }
    return text;
}

}  // namespace

Lowering::Lowering(const glsl::Program& program, ScalarCode& code) : program_(program), code_(code) {
    code_.origins.emplace_back();
    lineOfToken_.resize(program.tokens.size());
    int line = 1;
    std::size_t offset = 0;
    for (std::size_t token = program.firstToken; token < program.tokens.size(); ++token) {
        for (; offset < program.offsetOf(token); ++offset) {
            line += program.text[offset] == '\n' ? 1 : 0;
        }
        lineOfToken_[token] = line;
    }
}

void Lowering::run(const glsl::Function& main) {
    using Storage = glsl::Variable::Storage;
    for (const glsl::Variable& variable : program_.variables) {
        if (variable.storage == Storage::Output || variable.storage == Storage::Global) {
            paths_.set(&variable, zerosOf(variable.type));
        }
    }
    for (const Node* node : program_.declarations) {
        if (node->kind == Node::Kind::Declaration && !node->children.empty() &&
            (*node)[0].variable->storage == Storage::Global) {
            statement(*node);
        }
    }
    std::vector<Ids> arguments;
    inlined(main, arguments);
    for (const glsl::Variable& variable : program_.variables) {
        if (variable.storage == Storage::Output && !paths_.isDead()) {
            code_.outputs[std::string(variable.name)] = *paths_.find(&variable);
        }
    }
    code_.discarded = paths_.finish(&program_);
}

void Lowering::setLine(std::size_t token) {
    if (isInLibrary_ || functions_.empty()) {
        return;
    }
    const glsl::Function* function = functions_.back();
    const auto [known, isNew] =
        origins_.try_emplace({caller_, lineOfToken_[token], function}, code_.origins.size());
    if (isNew) {
        code_.origins.push_back(
            {caller_, lineOfToken_[token], std::string(function->name), lineOfToken_[function->nameToken]});
    }
    out_.origin = known->second;
}

void Lowering::scope(const Node& node, const std::function<void()>& body) {
    body();
    for (const Node* child : node.children) {
        for (std::size_t index = 0; child->kind == Node::Kind::Declaration && index < child->children.size();
             ++index) {
            paths_.forget((*child)[index].variable);
        }
    }
}

void Lowering::statement(const Node& node) {
    if (paths_.isDead()) {
        return;
    }
    setLine(node.first);
    const auto runEach = [&] {
        for (const Node* child : node.children) {
            statement(*child);
        }
    };
    switch (node.kind) {
        case Node::Kind::Block:
            return scope(node, runEach);
        case Node::Kind::Declaration:
        case Node::Kind::Expression:
            for (const Node* child : node.children) {
                evaluate(*child);
            }
            return;
        case Node::Kind::If:
            return paths_.branch(
                evaluate(node[0]).front(), [&] { statement(node[1]); },
                [&] {
                    if (node.children.size() > 2) {
                        statement(node[2]);
                    }
                });
        case Node::Kind::Loop:
            return scope(node, [&] { loop(node); });
        case Node::Kind::Switch:
            return switchStatement(node);
        case Node::Kind::Return:
            if (!node.children.empty()) {
                paths_.set(functions_.back(), evaluateAs(node[0], functions_.back()->result));
            }
            return paths_.jump(functions_.back());
        case Node::Kind::Break:
            return paths_.jump(&glsl::destinationOf(node));
        case Node::Kind::Continue:
            return paths_.jump(&glsl::destinationOf(node).children);
        case Node::Kind::Discard:
            return paths_.jump(&program_);
        default:
            return;
    }
}

void Lowering::switchStatement(const Node& node) {
    const Id selector = evaluate(node[0]).front();
    // A case may use a variable whose declaration it has jumped over.
    for (const Node* child : node[1].children) {
        for (std::size_t index = 0; child->kind == Node::Kind::Declaration && index < child->children.size();
             ++index) {
            paths_.set((*child)[index].variable, zerosOf((*child)[index].type));
        }
    }
    paths_.block(&node, [&] {
        const Node* otherwise = &node;
        for (const Node* label : node[1].children) {
            if (label->kind == Node::Kind::Label && label->children.empty()) {
                otherwise = label;
            } else if (label->kind == Node::Kind::Label) {
                paths_.branch(
                    out_.emit(Op::IntEqual, {selector, evaluate((*label)[0]).front()}),
                    [&] { paths_.jump(label); }, [] {});
            }
        }
        paths_.jump(otherwise);
        for (const Node* child : node[1].children) {
            paths_.land(child);
            statement(*child);
        }
    });
}

const glsl::Variables& Lowering::variablesWrittenIn(const Node& node) {
    const auto [known, isNew] = written_.try_emplace(&node);
    glsl::Variables& variables = known->second;
    for (const Node* inner : isNew ? program_.subtree(node) : std::span<const Node* const>()) {
        for (const Node* target : glsl::targetsOf(*inner)) {
            if (const glsl::Variable* variable = glsl::rootVariable(*target);
                variable != nullptr && !glsl::isDeclaredIn(*variable, node)) {
                variables.insert(variable);
            }
        }
        if (glsl::callsUsersFunction(*inner)) {
            const glsl::Variables ofCallee = variablesWrittenIn(*inner->function->definition);
            variables.insert(ofCallee.begin(), ofCallee.end());
        }
    }
    return variables;
}

Id Lowering::conditionOf(const Node& loop) {
    setLine(loop.first);
    const Node& condition = loop[glsl::kLoopCondition];
    return condition.kind == Node::Kind::Empty ? out_.constant(1) : evaluate(condition).front();
}

void Lowering::iteration(const Node& node) {
    paths_.block(&node.children, [&] { statement(node[glsl::kLoopBody]); });
    setLine(node.first);
    if (node[glsl::kLoopStep].kind != Node::Kind::Empty && !paths_.isDead()) {
        evaluate(node[glsl::kLoopStep]);
    }
}

bool Lowering::unroll(const Node& node) {
    const std::size_t mostIterations =
        out_.isAsWritten() ? kMostWrittenOutIterations : std::size_t{glsl::kMostUnrolledIterations};
    const std::size_t mostSize = out_.isAsWritten() ? limits::kStagedOperations : kMostUnrolledSize;
    // The condition and the step alone tell how many iterations to expect, unless the body moves the counter.
    std::size_t expected = 0;
    bool isCounted = true;
    paths_.tentatively([&] {
        for (; expected <= mostIterations; ++expected) {
            if (const std::optional<std::uint32_t> goesOn = out_.bitsOf(conditionOf(node)); goesOn != 1U) {
                isCounted = goesOn.has_value();
                break;
            }
            if (node[glsl::kLoopStep].kind != Node::Kind::Empty) {
                evaluate(node[glsl::kLoopStep]);
            }
        }
        return false;
    });
    const glsl::Variables& written = variablesWrittenIn(node[glsl::kLoopBody]);
    const bool movesCounter =
        std::ranges::any_of(program_.subtree(node[glsl::kLoopCondition]), [&](const Node* inner) {
            return inner->kind == Node::Kind::Name && written.contains(inner->variable);
        });
    expected = movesCounter ? 2 : expected;
    return isCounted && expected <= mostIterations && paths_.tentatively([&] {
        const std::size_t start = out_.size;
        for (std::size_t count = 1; !paths_.isDead(); ++count) {
            if (const std::optional<std::uint32_t> goesOn = out_.bitsOf(conditionOf(node)); goesOn != 1U) {
                return goesOn.has_value();
            }
            iteration(node);
            const std::size_t size = (out_.size - start) * std::max(expected, count) / count;
            if (count > mostIterations || (expected > 1 && size > mostSize)) {
                return false;
            }
        }
        return true;
    });
}

void Lowering::loop(const Node& node) {
    statement(node[glsl::kLoopStart]);
    paths_.block(&node, [&] {
        const bool testsFirst = node.text != "do";
        if (paths_.isDead() || (testsFirst && unroll(node))) {
            return;
        }
        if (out_.isAsWritten()) {
            throw InputError("it has a loop that cannot be unrolled");
        }
        glsl::Variables written = variablesWrittenIn(node);
        const Node& start = node[glsl::kLoopStart];
        for (std::size_t index = 0; start.kind == Node::Kind::Declaration && index < start.children.size();
             ++index) {
            written.insert(start[index].variable);
        }
        const auto test = [&] {
            paths_.branch(
                conditionOf(node), [] {}, [&] { paths_.jump(&node); });
        };
        paths_.loop({written.begin(), written.end()}, [&] {
            if (testsFirst) {
                test();
            }
            iteration(node);
            if (!testsFirst) {
                test();
            }
        });
    });
}

ScalarCode compileStage(std::string_view text, Form form) {
    const glsl::Names entry = {"main"};
    const std::shared_ptr<const glsl::Program> program =
        glsl::parseProgram(withoutDirectives(text), "", &entry);
    const glsl::Function* main = program->findFunction("main");
    if (program->fault || main == nullptr) {
        throw InputError("the lab cannot parse it: " +
                         (program->fault ? program->fault->cause : "there is no main()"));
    }
    ScalarCode code{.form = form, .inputDeclarations = declarationsOfInputs(*program)};
    Lowering(*program, code).run(*main);
    return code;
}

}  // namespace shadelab::scalar
