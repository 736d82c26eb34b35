#pragma once

#include "rewrite/rewrite.hpp"

// A cheaper copy of a function for one of its callers, as of a distance field for the shadows.
namespace shadelab {

using Functions = std::set<const glsl::Function*>;

struct Clone {
    const CodeUnit* unit = nullptr;
    std::vector<const glsl::Node*> calls;  ///< Of one function, in one other.
    Functions functions;                   ///< The one that is called, and all that it calls.
    double share = 0;
};

/// Whether a piece of text is within that of a function, and not in a macro elsewhere.
bool isWrittenIn(const CodeUnit& unit, const TextRange& range, const glsl::Function* function);

/// The largest callers that have only a part of their function's work. No clone calls another.
std::vector<Clone> findClones(const UserCode& code, std::span<const Counts> counts, std::size_t most);

/// Copies the functions that `changed` has, and those that call them. `edit` makes the edits of the copies,
/// in `copies`, which has none yet.
void writeClone(const Clone& clone, const Functions& changed, const glsl::Emitter& copies, glsl::Emitter& out,
                const std::function<void(const Functions& cloned, glsl::Emitter& copies)>& edit);

}  // namespace shadelab
