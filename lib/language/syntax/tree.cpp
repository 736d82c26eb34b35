#include "language/syntax/tree.hpp"

namespace shadelab::glsl {

const Function* Program::findFunction(std::string_view name) const {
    const Function* found = nullptr;
    for (const Function& function : functions) {
        found = function.name == name && function.isUsers() ? &function : found;
    }
    return found;
}

std::string faultOf(const Program& program, const UserSource& source) {
    if (!program.fault) {
        return "";
    }
    const std::size_t offset =
        program.fault->token < program.firstToken ? 0 : program.offsetOf(program.fault->token);
    return faultAt(source.lineAt(offset), program.fault->cause);
}

TokenOrigin originOf(const Program& program, const UserSource& source, std::size_t token) {
    if (token < program.firstToken || token >= program.tokens.size()) {
        return {};
    }
    const std::vector<TokenOrigin>& origins = source.origins;
    const auto found = std::ranges::lower_bound(origins, program.offsetOf(token), {}, &TokenOrigin::offset);
    return found != origins.end() && found->offset == program.offsetOf(token) ? *found : TokenOrigin();
}

std::optional<TextRange> rangeOf(const Program& program, const UserSource& source, std::size_t first,
                                 std::size_t last) {
    const auto origin = [&](std::size_t token) { return originOf(program, source, token); };
    const auto joined = [](const TextRange& start, const TextRange& end) {
        const bool isText = start.text >= 0 && start.text == end.text && start.begin < end.end;
        return isText ? std::optional(TextRange{start.text, start.begin, end.end}) : std::nullopt;
    };
    const TokenOrigin start = origin(first);
    const TokenOrigin end = origin(last);
    if (!origin(first - 1).use.holds(start.use) && !origin(last + 1).use.holds(end.use) &&
        !start.use.holds(origin(first - 1).use) && !end.use.holds(origin(last + 1).use)) {
        return joined(start.use, end.use);
    }
    const std::optional<TextRange> range = joined(start.spelling, end.spelling);
    // Within a macro, at most a space lies between tokens that are written one after another.
    for (std::size_t token = first; token < last; ++token) {
        const TextRange before = origin(token).spelling;
        const TextRange after = origin(token + 1).spelling;
        if (before.text != after.text || after.begin < before.end || after.begin > before.end + 1) {
            return std::nullopt;
        }
    }
    return range;
}

const Node& ungrouped(const Node& node) {
    const Node* inner = &node;
    while (inner->kind == Node::Kind::Group) {
        inner = inner->children.front();
    }
    return *inner;
}

const Variable* rootVariable(const Node& node) {
    const Node* inner = &ungrouped(node);
    while (inner->kind == Node::Kind::Member || inner->kind == Node::Kind::Index) {
        inner = &ungrouped((*inner)[0]);
    }
    return inner->kind == Node::Kind::Name ? inner->variable : nullptr;
}

const Node* enclosing(const Node& node, Node::Kind kind) {
    const Node* outer = node.parent;
    while (outer != nullptr && outer->kind != kind) {
        outer = outer->parent;
    }
    return outer;
}

const Node& destinationOf(const Node& jump) {
    const Node* outer = jump.parent;
    while (outer->parent != nullptr &&
           (jump.kind == Node::Kind::Return ||
            (outer->kind != Node::Kind::Loop &&
             (outer->kind != Node::Kind::Switch || jump.kind != Node::Kind::Break)))) {
        outer = outer->parent;
    }
    return *outer;
}

std::vector<const Node*> targetsOf(const Node& node) {
    std::vector<const Node*> targets;
    if (node.kind == Node::Kind::Assign || node.kind == Node::Kind::Increment) {
        targets.push_back(&node[0]);
    }
    for (std::size_t index = 0; node.kind == Node::Kind::Call && index < node.function->parameters.size();
         ++index) {
        if (node.function->parameters[index]->passesOut && rootVariable(node[index]) != nullptr) {
            targets.push_back(&node[index]);
        }
    }
    return targets;
}

const Node& statementOf(const Node& node) {
    const Node* outer = &node;
    while (!outer->isStatement() && outer->parent != nullptr) {
        outer = outer->parent;
    }
    return *outer;
}

}  // namespace shadelab::glsl
