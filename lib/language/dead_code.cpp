// GLSL declares before use, so one pass over the declarations, from the last, finds all that the roots need.
// Dropping a store can leave a function or an input unused, and dropping those can leave another store dead,
// so the pass is repeated until it finds no more. Members and overloads are told apart only by their names.
#include "language/dead_code.hpp"

#include <stdexcept>

#include "language/preprocessor.hpp"

namespace shadelab::glsl {
namespace {

// The variable or member that a statement such as `a.b[i] *= c;` stores to, or null.
const Node* storeTarget(const Node& statement) {
    if (statement.kind != Node::Kind::Expression || statement[0].kind != Node::Kind::Assign) {
        return nullptr;
    }
    const Node& target = statement[0][0];
    return target.kind == Node::Kind::Index ? &target[0] : &target;
}

std::size_t lineEndAfter(const Program& program, std::size_t token) {
    return std::min(program.text.find('\n', program.offsetOf(token)), program.text.size() - 1) + 1;
}

}  // namespace

LiveCode::LiveCode(std::string text, const Names& roots, std::string prelude)
    : program_(parseProgram(std::move(text), std::move(prelude), &roots)) {
    if (const std::optional<Program::Fault>& fault = program_->fault) {
        const std::string_view rest = program_->tokens[fault->token].text.data();
        throw std::logic_error("the lab's own GLSL has a fault: " + fault->cause +
                               ", at: " + std::string(rest.substr(0, rest.find('\n'))));
    }
}

void LiveCode::keepOnly(const Names& roots, const Names& optional) {
    deadStores_.clear();
    for (bool foundMore = true; foundMore;) {
        needed_ = roots;
        membersRead_.clear();
        variablesRead_.clear();
        std::vector<const Node*> statements;
        for (std::size_t index = program_->declarations.size(); index-- > 0;) {
            const Node& declaration = *program_->declarations[index];
            // The size of an array is no child of its declaration, but it comes before it as the children do.
            for (std::size_t at = isNeeded(declaration) ? declaration.index + 1 : 0; at-- > 0;) {
                const Node& node = *program_->nodes[at];
                if (node.first < declaration.first || node.first > declaration.last) {
                    break;
                }
                if (node.parent == nullptr || node.parent->kind != Node::Kind::Block) {
                    noteUses(node);
                } else if (deadStores_.contains(node.first)) {
                    at = node.firstIndex;
                } else {
                    statements.push_back(&node);
                }
            }
        }
        foundMore = false;
        for (const Node* statement : statements) {
            if (isDeadStore(*statement, optional)) {
                foundMore = deadStores_.emplace(statement->first, statement).second;
            }
        }
    }
}

void LiveCode::noteUses(const Node& node) {
    const bool isName = node.kind == Node::Kind::Name;
    if (node.kind == Node::Kind::Call || (isName && node.variable->storage > Variable::Storage::Parameter)) {
        needed_.emplace(node.text);
    }
    if (isName &&
        (node.variable->storage == Variable::Storage::Local || storeTarget(statementOf(node)) != &node)) {
        variablesRead_.insert(node.variable);
    } else if (node.kind == Node::Kind::Member && storeTarget(statementOf(node)) != &node) {
        membersRead_.insert(node.text);
    } else if (node.kind == Node::Kind::Definition) {
        noteType(node.function->result);
        for (const Variable* parameter : node.function->parameters) {
            noteType(parameter->type);
        }
    }
    noteType(node.type);
}

void LiveCode::noteType(const Type& type) {
    if (type.structure != nullptr && !needs(type.structure->name)) {
        needed_.emplace(type.structure->name);
        for (const Structure::Member& member : type.structure->members) {
            noteType(member.type);
        }
    }
}

bool LiveCode::isNeeded(const Node& declaration) const {
    if (declaration.kind == Node::Kind::Definition) {
        return needs(declaration.function->name);
    }
    const Structure* structure = declaration.type.structure;
    if (declaration.kind == Node::Kind::InterfaceBlock) {
        return std::ranges::any_of(structure->members,
                                   [&](const auto& member) { return needs(member.name); });
    }
    return structure != nullptr ? needs(structure->name)
                                : std::ranges::any_of(declaration.children,
                                                      [&](const Node* child) { return needs(child->text); });
}

bool LiveCode::isDeadStore(const Node& statement, const Names& optional) const {
    if (statement.kind == Node::Kind::Declaration) {
        return statement.children.size() == 1 && !variablesRead_.contains(statement[0].variable);
    }
    const Node* target = storeTarget(statement);
    return target != nullptr && optional.contains(target->text) &&
           (target->kind == Node::Kind::Name ? !variablesRead_.contains(target->variable)
                                             : !membersRead_.contains(target->text));
}

std::string LiveCode::text(std::size_t begin, std::size_t end) const {
    const std::string_view text = program_->text;
    std::string kept;
    std::size_t copied = begin;
    for (const Node* declaration : program_->declarations) {
        const std::size_t offset = program_->offsetOf(declaration->first);
        if (offset < begin || offset >= end || !isNeeded(*declaration)) {
            continue;
        }
        // A declaration has the comments above it, and one blank line if any came since the last that was
        // kept.
        const bool isFirst = declaration->first == program_->firstToken;
        const std::size_t start = text.find_first_not_of(
            '\n', isFirst ? begin : std::max(begin, lineEndAfter(*program_, declaration->first - 1)));
        const std::string_view gap = text.substr(copied, start - copied);
        kept += gap.starts_with('\n') || gap.find("\n\n") != std::string_view::npos ? "\n" : "";
        copied = start;
        for (auto dead = deadStores_.lower_bound(declaration->first);
             dead != deadStores_.end() && dead->first < declaration->last; ++dead) {
            kept += text.substr(copied, text.rfind('\n', program_->offsetOf(dead->first)) + 1 - copied);
            copied = lineEndAfter(*program_, dead->second->last);
        }
        kept += text.substr(copied, lineEndAfter(*program_, declaration->last) - copied);
        copied = lineEndAfter(*program_, declaration->last);
    }
    return kept;
}

std::string withoutDeadCode(std::string text, const Names& roots) {
    LiveCode code(std::move(text), roots);
    code.keepOnly(roots);
    return code.text();
}

std::string libraryDefinition(const std::string& path, std::string_view name) {
    return withoutDeadCode(Preprocessor().include(path), {std::string(name)});
}

}  // namespace shadelab::glsl
