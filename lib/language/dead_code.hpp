#pragma once

#include <unordered_set>

#include "language/syntax/tree.hpp"

namespace shadelab::glsl {

/// The part of the lab's own preprocessed GLSL that a shader needs, with its comments and layout. Each
/// declaration at file scope and each store must have its lines to itself. Prototypes are never kept.
class LiveCode {
public:
    /// Parses what the roots reach, and throws std::logic_error for a fault in that.
    LiveCode(std::string text, const Names& roots, std::string prelude = {});

    /// Keeps the declarations that the roots name, and all that those use. Drops each local variable that is
    /// never used, and each store to an `optional` output or member that is never read. These must have no
    /// side effects.
    void keepOnly(const Names& roots, const Names& optional = {});

    [[nodiscard]] const Program& program() const { return *program_; }
    [[nodiscard]] bool needs(std::string_view name) const { return needed_.contains(name); }
    /// What is kept of these bytes of the text.
    [[nodiscard]] std::string text(std::size_t begin = 0, std::size_t end = std::string::npos) const;

private:
    void noteUses(const Node& node);
    void noteType(const Type& type);
    [[nodiscard]] bool isNeeded(const Node& declaration) const;
    [[nodiscard]] bool isDeadStore(const Node& statement, const Names& optional) const;

    std::shared_ptr<const Program> program_;
    Names needed_;
    std::unordered_set<std::string_view> membersRead_;
    std::unordered_set<const Variable*> variablesRead_;
    std::map<std::size_t, const Node*> deadStores_;  ///< By their first tokens.
};

std::string withoutDeadCode(std::string text, const Names& roots);

/// The overloads of a function and all that they use, from a file such as "glsl/functions/fast.glsl".
std::string libraryDefinition(const std::string& path, std::string_view name);

}  // namespace shadelab::glsl
