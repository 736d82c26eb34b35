#include "language/scalar/precisions.hpp"

#include "core/ranges.hpp"

namespace shadelab::scalar {

Precisions::Precisions(const glsl::Program& program) : program_(program) {
    hasHalves_ = std::ranges::any_of(program.tokens, [](const glsl::Token& token) {
        return token.text == "mediump" || token.text == "lowp";
    });
    for (const glsl::Node* node : program.declarations) {
        if (node->kind == glsl::Node::Kind::Precision && program.tokens[node->last - 1].text == "float") {
            defaults_[node->last] = declaredIn(node->first, node->last);
        }
    }
}

Precisions::Level Precisions::declaredIn(std::size_t first, std::size_t end) const {
    for (std::size_t token = first; token < end; ++token) {
        const std::string_view word = program_.tokens[token].text;
        if (word == "highp" || word == "mediump" || word == "lowp") {
            return word == "highp" ? Level::Full : Level::Half;
        }
    }
    return std::prev(defaults_.upper_bound(end))->second;
}

Precisions::Level Precisions::declaredAt(std::size_t name, std::string_view starts) const {
    std::size_t first = name;
    while (first > 0 && starts.find(program_.tokens[first - 1].text) == std::string_view::npos) {
        --first;
    }
    return declaredIn(first, name);
}

Precisions::Level Precisions::ofOperands(const glsl::Node& node) {
    Level highest = Level::None;
    for (const glsl::Node* child : node.children) {
        highest =
            std::max(highest, child->type.base == glsl::Type::Base::Float ? levelOf(*child) : Level::None);
    }
    return highest;
}

Precisions::Level Precisions::levelOf(const glsl::Node& node) {
    using Kind = glsl::Node::Kind;
    if (const auto known = levels_.find(&node); known != levels_.end()) {
        return known->second;
    }
    Level level = Level::None;
    if (node.kind == Kind::Name) {
        const glsl::Node* declarator = node.variable->declarator;
        level = declarator != nullptr && declarator->parent->kind == Kind::Declaration
                    ? declaredIn(declarator->parent->first, (*declarator->parent)[0].first)
                    : declaredAt(node.variable->token, "(,;{");
    } else if (node.kind == Kind::Member && node[0].type.structure != nullptr) {
        const char* name =
            findBy(node[0].type.structure->members, node.text, &glsl::Structure::Member::name)->name.data();
        const auto token =
            std::ranges::find(program_.tokens, name, [](const glsl::Token& one) { return one.text.data(); });
        level = declaredAt(static_cast<std::size_t>(token - program_.tokens.begin()), ";{");
    } else if (glsl::callsUsersFunction(node)) {
        level = declaredIn(node.function->definition->first, node.function->nameToken);
    } else if (glsl::isLookup(node)) {
        level = Level::Half;  // The default of a sampler.
    } else {
        level = ofOperands(node);
    }
    return levels_[&node] = level;
}

}  // namespace shadelab::scalar
